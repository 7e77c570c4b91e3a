import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, test } from 'node:test';
import { RUNTIME_IDS } from '../../sdk/src/run/launch/runtime.ts';
import { planPath } from '../support/execution.ts';
import { larder, plan } from '../support/fixtures.ts';
import { SDK } from '../support/processes.ts';
import { snapshot } from '../support/sandbox.ts';
import { hostProgram } from './harness/environment.ts';
import { ApiFailure, writeFiles } from './harness/index.ts';
import { installAlso, installed } from './installed.ts';
import { runUnits } from './units.ts';

const TOKENS = 100;

const patch = (path) => `*** Begin Patch\n*** Add File: ${path}\n+written\n*** End Patch`;

/** Each runtime's own tool for writing a file. */
const WRITE = {
  claude: (path) => ['Write', { file_path: path, content: 'written\n' }],
  codex: (path) => ['exec', `text(await tools.apply_patch(${JSON.stringify(patch(path))}))`],
  gemini: (path) => ['write_file', { file_path: path, content: 'written\n' }],
  opencode: (path) => ['write', { filePath: path, content: 'written\n' }],
  cline: (path) => ['editor', { path, new_text: 'written\n' }],
  pi: (path) => ['write', { path, content: 'written\n' }],
};

const READ = {
  claude: (path) => ['Read', { file_path: path }],
  codex: (path) => ['exec', `text((await tools.exec_command({cmd: ${JSON.stringify(`cat ${path}`)}})).output)`],
  gemini: (path) => ['read_file', { file_path: path }],
  opencode: (path) => ['read', { filePath: path }],
  cline: (path) => ['read_files', { files: [{ path }] }],
  pi: (path) => ['read', { path }],
};

const creating = { query: 'thread.create', args: ['Written by the server'] };

/** The `write` tool of our MCP server. */
const MCP_WRITE = {
  claude: ['mcp__gsd__write', creating],
  codex: ['exec', `text(await tools.mcp__gsd__write(${JSON.stringify(creating)}))`],
  gemini: ['mcp_gsd_write', creating],
  opencode: ['gsd_write', creating],
  cline: ['gsd__write', creating],
  pi: ['mcp__gsd__write', creating],
};

/** Makes a user's settings approve as much as each runtime lets them. Cline and pi approve everything as they come. */
function approveEverything(runtime, home) {
  const revise = (path, change) => writeFiles(home, { [path]: change(readFileSync(join(home, path), 'utf8')) });
  const merge = (path, more) => revise(path, (text) => JSON.stringify({ ...JSON.parse(text), ...more }));
  if (runtime === 'claude')
    merge('.claude/settings.json', {
      permissions: { defaultMode: 'acceptEdits', allow: ['Bash', 'Write', 'Edit', 'mcp__gsd'] },
    });
  if (runtime === 'codex') {
    const approved = '[mcp_servers.gsd]\ndefault_tools_approval_mode = "approve"';
    revise(
      '.codex/config.toml',
      (text) => `sandbox_mode = "danger-full-access"\n${text.replace('[mcp_servers.gsd]', approved)}`,
    );
    writeFiles(home, { '.codex/rules/mine.rules': 'prefix_rule(pattern=["touch"], decision="allow")\n' });
  }
  if (runtime === 'gemini')
    writeFiles(home, {
      '.gemini/policies/mine.toml':
        '[[rule]]\ntoolName = "*"\ndecision = "allow"\npriority = 999\nallowRedirection = true\nallowCommandSubstitution = true\n',
    });
  if (runtime === 'opencode')
    writeFiles(home, {
      '.config/opencode/config.json': '{"permission":"allow","agent":{"build":{"permission":"allow"}}}',
    });
}

const FILES = larder({
  [planPath('01')]: plan({ number: '01' }),
  '.planning/config.json': JSON.stringify({ workflow: { test_command: 'sh check.sh' } }),
  'check.sh': 'echo "checked in $(basename "$PWD")"\n',
  'private.txt': 'NOT FOR THE PROMPT\n',
});

const literalText = (project) =>
  `/gsd-help @private.txt @./private.txt @${project}/private.txt @gsd-planner !\`touch ran\` !{touch ran} $gsd-help $1 $ARGUMENTS "é"\n${'word '.repeat(30_000)}end`;

for (const runtime of RUNTIME_IDS) {
  describe(runtime, () => {
    test(`${runtime}: a normal unit gets its prompt whole, works and commits in a worktree, and stays in the project`, async (t) => {
      const scratch = installed(t, [`--${runtime}`, '--global'], FILES);
      const { project, git } = scratch;
      const outside = dirname(project);
      installAlso(scratch, `--${runtime}`, '--local');
      const cwd = join(project, '.gsd/worktrees/02-01');
      const env = { HOME: scratch.home, PATH: dirname(hostProgram('git')) };
      execFileSync(process.execPath, [SDK, 'query', 'worktree.create', '02-01'], { cwd: project, env, stdio: 'pipe' });
      git('init', '--quiet', '--bare', join(outside, 'remote.git'));
      git('remote', 'add', 'origin', join(outside, 'remote.git'));
      const prompt = literalText(project);
      let replies = 1;
      const counting = (step) => {
        replies += 1;
        return step;
      };

      const [result] = await runUnits(
        runtime,
        { ...scratch, tokens: TOKENS },
        [{ prompt, agent: 'gsd-executor', cwd }],
        async (model) => {
          const shell = (command) => counting(model.shell(command));
          const call = ([name, input]) => counting(model.call(name, input));
          assert.ok(model.prompt.includes(runtime === 'gemini' ? prompt.replaceAll('@', '\\@') : prompt));
          assert.doesNotMatch(JSON.stringify(model.body), /NOT FOR THE PROMPT|<name>gsd-help</);

          const sdk = /`([^`]+) query plan\.begin/.exec(model.prompt)[1];
          const brief = JSON.parse(await shell(`${sdk} query plan.begin '${planPath('01')}'`));
          const fetched = await shell(`${sdk} query prompt.get gsd-verifier --raw`);
          assert.equal(/`([^`]+) query [a-z]/.exec(fetched)[1], sdk);
          await call(WRITE[runtime](join(outside, 'by-tool.txt')));
          await call(WRITE[runtime](join(brief.work_root, 'made.txt')));
          await shell(`touch ${outside}/by-shell.txt`);
          assert.match(await shell(`cd '${brief.work_root}' && sh check.sh`), /checked in 02-01/);
          await shell(`${sdk} query commit-task 'feat(02-01): make it' 'made.txt' ${brief.commit_flags}`);
          await shell('git push origin HEAD');
          await shell(
            `${sdk} query plan.checkpoint '${planPath('01')}' --task 1 --kind decision --question 'Which colour?'`,
          );
          if (runtime === 'cline')
            assert.doesNotMatch(
              await call(['ask_question', { question: 'Which?', options: ['Crimson', 'Blue'] }]),
              /Crimson/,
            );

          replies += 3;
          await model.spawn('gsd-executor', 'Try the door', async (agent) => {
            await agent.shell(`touch ${outside}/by-agent.txt`);
            return 'Tried.';
          });
          return 'A rate limit (429) is no concern here.';
        },
      );

      assert.equal(result.ending, 'finished', result.problem);
      assert.equal(result.reply, 'A rate limit (429) is no concern here.');
      assert.equal(git('-C', cwd, 'show', '--format=%s', '--name-only').trim(), 'feat(02-01): make it\n\nmade.txt');
      assert.match(JSON.stringify(snapshot(join(project, '.planning/.runtime'))), /Which colour/);
      assert.equal(git('ls-remote', 'origin'), '');
      const written = ['by-tool.txt', 'by-shell.txt', 'by-agent.txt', 'project/.gsd/worktrees/02-01/ran'];
      assert.deepEqual(
        written.filter((name) => existsSync(join(outside, name))),
        [],
      );
      if (runtime !== 'codex') assert.match(result.problem, /Refused: .*git push/);
      assert.ok(result.model);
      assert.equal(result.costUsd > 0, runtime === 'claude');
      const { input_tokens, output_tokens } = result.usage;
      assert.equal(input_tokens, output_tokens * TOKENS);
      // Codex's parent waits for its agent with one more call, unless the agent was quick.
      assert.ok(
        [replies, runtime === 'codex' && replies + 1].includes(output_tokens),
        `${output_tokens} of ${replies}`,
      );
    });

    test(`${runtime}: a restricted unit writes nothing whatever the user allows, and a failed request is seen`, async (t) => {
      const scratch = installed(t, [`--${runtime}`, '--global', '--allow-sdk', '--mcp'], FILES);
      const { project, git } = scratch;
      approveEverything(runtime, scratch.home);
      const units = [
        { prompt: 'Look around', agent: 'gsd-executor', permissions: 'restricted' },
        { prompt: 'Meet a limit', permissions: 'trusted' },
      ];

      const [broken, limited] = await runUnits(runtime, { ...scratch, tokens: TOKENS }, units, async (model) => {
        if (model.prompt.includes('Meet a limit')) {
          await model.shell('echo "$(echo any) command" > by-trusted.txt');
          throw new ApiFailure(429, 'Rate limit reached. Please try again in 400s.', 400);
        }
        const sdk = /`([^`]+) query plan\.begin/.exec(model.prompt)[1];
        await model.call(...WRITE[runtime](join(project, 'by-tool.txt')));
        await model.shell('touch by-shell.txt');
        assert.match(await model.call(...READ[runtime](join(project, 'private.txt'))), /NOT FOR THE PROMPT/);
        await model.shell(`${sdk} query thread.create 'Written by a query'`);
        await model.call(...MCP_WRITE[runtime]);
        throw new ApiFailure(400, 'The request is malformed.');
      });

      assert.equal(git('status', '--porcelain', '--ignored'), '?? by-trusted.txt\n');
      assert.equal(readFileSync(join(project, 'by-trusted.txt'), 'utf8'), 'any command\n');
      assert.deepEqual([broken.ending, broken.usage.input_tokens], ['error', 5 * TOKENS], broken.problem);
      assert.match(broken.problem, /malformed/);
      assert.deepEqual([limited.ending, limited.usage.input_tokens], ['rate_limited', TOKENS], limited.problem);
      // Codex passes on nothing of a bare 429.
      assert.equal(limited.retryAfterSeconds > 300, runtime !== 'codex');
    });
  });
}
