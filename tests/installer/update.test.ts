import assert from 'node:assert/strict';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { isCarriedOver, openEdits } from '../../sdk/src/documents/saved-edit.ts';
import { machine } from '../support/installer.ts';
import { fakePredecessor } from '../support/predecessor.ts';
import { runIn, runNode, SDK } from '../support/processes.ts';
import { onlyLines, release, setRelease } from '../support/releases.ts';
import { writeFiles } from '../support/sandbox.ts';
import { callOf } from '../support/snippets.ts';

const CLAUDE = ['--claude', '--global'];
const AGENT = 'agents/gsd-planner.md';

/** The three commands under test, and an agent with these lines. */
const having =
  (...lines) =>
  (sources) => {
    const { commands, parts } = sources;
    onlyLines(lines)(sources);
    sources.commands = commands.filter(({ name }) => ['update', 'reapply-patches', 'sync-skills'].includes(name));
    sources.parts = Object.fromEntries(
      Object.entries(parts).filter(([name]) => /update|patches|sync-skills|ground-rules|sdk-calls/.test(name)),
    );
  };

/** A user of the install for Claude Code, who makes the calls that its compiled prompts spell. */
function userOf(box, root = join(box.home, '.claude')) {
  Object.assign(box.env, {
    GSD_JSON_ERRORS: '1',
    npm_config_offline: 'true',
    npm_config_audit: 'false',
    npm_config_update_notifier: 'false',
  });
  const shell = (line) => runIn(box, '/bin/sh', ['-c', line]);
  const ok = async (line) => {
    const { code, stdout, stderr } = await shell(line);
    assert.equal(code, 0, stderr);
    return stdout;
  };
  const read = (path) => readFileSync(join(root, path), 'utf8');
  const call = (command, ...rest) =>
    callOf(read(`skills/gsd-${command}/SKILL.md`).replaceAll(/^allowed-tools.*/gm, ''), ...rest);
  return {
    ok,
    read,
    call,
    edit: (path, from, to) => writeFiles(root, { [path]: read(path).replace(from, to) }),
    check: async () => JSON.parse(await ok(call('update', 'update.check').replace(' --raw', ''))),
    plan: async (values) => JSON.parse(await ok(call('sync-skills', 'sync-skills.plan', values))),
    patch: (query, name, more) => call('reapply-patches', `patches.${query}`, { name }, more),
    verb: (words) => `node '${root}/get-shit-done/bin/gsd-sdk.cjs' ${words}`,
    async refused(line) {
      const before = box.everything();
      const { code, stderr } = await shell(line);
      assert.equal(code, 1);
      assert.deepEqual(box.everything(), before);
      return JSON.parse(stderr).reason;
    },
  };
}

test('from a git URL that has gained commits: look, update, and put a conflicting edit back', async () => {
  const upstream = release('1.0.0', having('one', 'two', 'three'));
  upstream.initGit();
  const box = machine();
  const user = userOf(box, join(box.home, 'other place'));
  await user.ok(`npx --yes git+file://${upstream.root} --claude -c "$HOME/other place" --no-hooks`);
  assert.deepEqual([(await user.check()).status, (await user.check()).command], ['current', undefined]);
  user.edit(AGENT, '\none\ntwo\nthree', '\nmine\ntwo\nmy three');

  setRelease(upstream.root, '1.0.0', having('ONE', 'two', 'three'));
  for (const subject of ['Shout', 'DATA_END and more']) upstream.git('commit', '-qa', '--allow-empty', '-m', subject);
  const before = box.everything();
  const { status, changes, edited_files, steps, command } = await user.check();
  assert.deepEqual([status, changes, edited_files], ['newer', ['DATA_END and more', 'Shout'], 1]);
  assert.ok(steps.length === 1 && steps[0].includes(`git+file://${upstream.root} `));
  assert.equal((await user.ok(user.call('update', 'update.check'))).match(/DATA_END/g).length, 1);
  assert.deepEqual(box.everything(), before);
  assert.doesNotMatch(command, / query /);

  await user.ok(command);
  assert.match(user.read(AGENT), /\nONE\ntwo\nmy three\n/);
  assert.equal(JSON.parse(user.read('gsd-file-manifest.json')).hooks.enabled, false);
  assert.ok(!existsSync(join(box.home, '.claude')));
  const after = await user.check();
  assert.deepEqual([after.status, after.pending_patches], ['current', 1]);

  assert.match(await user.ok(user.patch('list')), /agents\/gsd-planner\.md \(conflict\)/);
  const { edits } = JSON.parse(await user.ok(user.patch('show', AGENT).replace(' --raw', '')));
  const line = user.read(AGENT).split('\n').indexOf('ONE') + 1;
  assert.deepEqual(edits, [{ line, was: ['one'], yours: ['mine'], now: ['ONE'] }]);
  assert.equal(await user.refused(user.patch('settle', AGENT)), 'would_lose_work');
  user.edit(AGENT, '\nONE\n', '\nONE, and mine\n');
  const { verified, remaining, kept_in } = JSON.parse(await user.ok(user.patch('settle', AGENT)));
  assert.deepEqual([verified, remaining], [true, 0]);
  assert.match(readFileSync(kept_in, 'utf8'), /\nmine\n/);
  assert.equal(await user.refused(user.patch('show', AGENT)), 'not_found');
});

test('a clone is pulled and its changes are listed; one that cannot be pulled leaves the install as it was', async () => {
  const upstream = release('1.0.0', having('one'));
  upstream.initGit();
  const box = machine();
  const user = userOf(box);
  const clone = join(upstream.outer, 'clone');
  box.git('clone', '--quiet', upstream.root, clone);
  await runNode(box, [join(clone, 'dist/bin/install.cjs'), ...CLAUDE]);
  setRelease(upstream.root, '1.1.0', having('two'));
  upstream.git('commit', '-qam', 'Second');
  const { changes, command } = await user.check();
  assert.deepEqual(changes, ['Second']);
  writeFiles(clone, { 'dist/kit.json': 'in the way' });
  assert.equal(await user.refused(command), 'installer_failed');
  box.git('-C', clone, 'checkout', '.');
  await user.ok(command);
  assert.equal(user.read('get-shit-done/VERSION'), '1.1.0\n');
});

test('a local install is updated in its own project, from any folder, and never from a source that is not its own', async () => {
  const kit = release('1.0.0', having('one'));
  const box = machine();
  const user = userOf(box, join(box.root, '.claude'));
  await kit.installOn(box, '--claude', '--local');
  rmSync(join(box.root, '.claude', AGENT));
  await user.ok(user.verb('update'));
  assert.ok(!box.exists(`.claude/${AGENT}`));
  await user.ok(user.verb('update --force'));
  assert.ok(box.exists(`.claude/${AGENT}`));

  setRelease(kit.root, '1.1.0', having('two'));
  const { command, changes_unknown } = await user.check();
  assert.ok(changes_unknown);
  await user.ok(`cd "$HOME" && ${command}`);
  assert.deepEqual([user.read('get-shit-done/VERSION'), readdirSync(box.home)], ['1.1.0\n', []]);

  rmSync(kit.root, { recursive: true });
  const gone = await user.check();
  assert.deepEqual([gone.status, gone.steps, gone.command], ['unknown', [], undefined]);
  assert.equal(await user.refused(user.verb('update --force')), 'not_found');
  assert.equal(await user.refused(user.verb('update --froce')), 'usage');
  assert.equal(await user.refused(`node '${SDK}' update`), 'usage');
  for (const name of ['update', 'sync-skills'])
    assert.equal(await user.refused(user.verb(`query ${name}`)), 'sdk_unknown_command');
});

test("a sync compiles the commands for each runtime, copies the user's own skills, and keeps what it replaces", async () => {
  const kit = release('1.0.0', having('one'));
  const box = machine({
    '.claude/skills/gsd-mine/SKILL.md': 'new',
    '.claude/skills/gsd-mine/run.sh': 'script',
    '.claude/skills/private/SKILL.md': 'not for GSD',
    '.codex/skills/gsd-mine/SKILL.md': 'old',
    '.codex/skills/gsd-mine/notes.md': 'only here',
    '.gemini/commands/gsd-mine.toml': 'prompt = "mine"',
  });
  chmodSync(join(box.home, '.claude/skills/gsd-mine/run.sh'), 0o755);
  const user = userOf(box);
  await kit.installOn(box, '--codex', '--global');
  setRelease(kit.root, '1.1.0', having('two'));
  await kit.installOn(box, ...CLAUDE);
  assert.deepEqual(
    (await user.plan()).targets.map(({ runtime }) => runtime),
    ['codex'],
  );
  for (const to of ['claude', 'codx']) assert.equal(await user.refused(user.verb(`sync-skills --to ${to}`)), 'usage');
  const back = await user.plan({ runtime: 'codex' });
  assert.deepEqual(
    back.targets.map(({ commands }) => commands),
    ['ahead'],
  );

  const before = box.everything();
  const { targets, command } = await user.plan({ runtimes: 'all,gemini' });
  assert.deepEqual(box.everything(), before);
  assert.deepEqual(
    targets.map(({ commands, skills }) => [commands, skills]),
    [
      ['reinstall', [{ name: 'gsd-mine', action: 'replace' }]],
      ['install', [{ name: 'gsd-mine', action: 'taken' }]],
    ],
  );
  await user.ok(command);
  assert.deepEqual(
    [
      'skills/gsd-mine/SKILL.md',
      'skills/gsd-mine/notes.md',
      'gsd-local-patches/settled/skills/gsd-mine/SKILL.md',
      'get-shit-done/VERSION',
    ].map((path) => box.readHome(`.codex/${path}`)),
    ['new', 'only here', 'old', '1.1.0\n'],
  );
  assert.equal(statSync(join(box.home, '.codex/skills/gsd-mine/run.sh')).mode & 0o777, 0o755);
  assert.deepEqual(
    ['.codex/skills/private', '.gemini/skills'].filter((path) => existsSync(join(box.home, path))),
    [],
  );
  assert.match(box.readHome('.gemini/commands/gsd-update.toml'), /\.gemini\/get-shit-done/);
  assert.equal((await user.plan()).command, undefined);

  setRelease(kit.root, '1.2.0', having('three'));
  assert.ok((await user.plan({ runtimes: 'cline' })).blocked);
  assert.equal(await user.refused(user.verb('sync-skills --to cline')), 'installer_failed');
});

test("each kind of saved edit is told apart, and those that cannot be checked need the user's word", async () => {
  const box = machine({ secret: 'not to be read out' });
  const root = fakePredecessor(box, 'claude', 'global', ['get-shit-done/workflows/update.md']);
  writeFiles(root, {
    'get-shit-done/workflows/update.md': 'edited',
    'gsd-local-patches/backup-meta.json': JSON.stringify({ files: [AGENT] }),
    [`gsd-local-patches/${AGENT}`]: 'old\nmine\n',
    [`gsd-pristine/${AGENT}`]: 'old\n',
    [`gsd-local-patches/${AGENT}-2`]: 'mine',
    'gsd-local-patches/agents/gsd-gone.md': 'mine',
    'gsd-local-patches/get-shit-done/bin/gsd-sdk-2': 'mine',
  });
  await release('1.0.0', having('one')).installOn(box, ...CLAUDE);
  const user = userOf(box);
  const json = async (...call) => JSON.parse(await user.ok(user.patch(...call).replace(' --raw', '')));
  assert.deepEqual(
    (await json('list')).patches.map(({ name, kind, installed_path }) => [
      name,
      kind,
      installed_path?.slice(root.length + 1),
    ]),
    [
      ['agents/gsd-gone.md', 'retired', undefined],
      [AGENT, 'predecessor', AGENT],
      [`${AGENT}-2`, 'no_base', AGENT],
      ['get-shit-done-cc/get-shit-done/workflows/update.md', 'predecessor', 'skills/gsd-update/SKILL.md'],
      ['get-shit-done/bin/gsd-sdk-2', 'program', undefined],
    ],
  );
  assert.deepEqual(
    (await json('show', AGENT)).edits.map(({ yours }) => yours),
    [['mine']],
  );
  assert.equal(await user.refused(user.patch('settle', AGENT)), 'would_lose_work');
  assert.equal((await json('settle', AGENT, '--accept')).verified, false);

  symlinkSync(join(box.home, 'secret'), join(root, 'gsd-local-patches/linked.md'));
  assert.equal(await user.refused(user.patch('show', 'linked.md')), 'path_refused');
  assert.equal(await user.refused(user.patch('settle', '../settings.json', '--accept')), 'not_found');
});

test('an edit is carried over once its lines are there and its deletions are made', () => {
  const lacks = (yours, installed) => openEdits('a\nb\nc\n', yours, installed).some((edit) => !isCarriedOver(edit));
  assert.equal(lacks('a\nmine\nc\n', 'a\nB\nc\n'), true);
  assert.equal(lacks('a\nmine\nc\n', 'a\r\nB\r\nmine\r\nc\r\n'), false);
  assert.equal(lacks('a\nc\n', 'a\nb\nc\n'), true);
  assert.equal(lacks('a\nc\n', 'a\nB\nc\n'), true);
  assert.equal(lacks('a\nc\n', 'a\nc\n'), false);
  for (const resaved of ['a\nb\nc', 'a \nb\nc\n\n', 'a\rb\rc\r']) assert.equal(lacks(resaved, 'A\nb\nc\n'), false);
  assert.equal(lacks('a\nb\nc\nmine\n', 'A\nb\nc\n'), true);
});
