import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { findProject } from '../../../sdk/src/project/open.ts';
import { limitsOf } from '../../../sdk/src/run/launch/limits.ts';
import { forCline } from '../../../sdk/src/run/launch/plugins/cline.ts';
import { delegates, editsAt, patchesAt, reads, refusal, runs } from '../../../sdk/src/run/launch/plugins/guard.ts';
import { forPi } from '../../../sdk/src/run/launch/plugins/pi.ts';
import { DIST, sandbox } from '../../support/sandbox.ts';

const TOOLS = { read: reads, write: editsAt('path'), patch: patchesAt('text'), bash: runs, task: delegates };

const workflow = { test_command: 'just check && ./run "all tests"; git push', build_command: 'OUT=$HOME/x build' };
const box = sandbox({ '.planning/config.json': JSON.stringify({ workflow }), 'src/': '' });
const project = findProject({ cwd: box.root, home: box.home, env: {}, assets: DIST, warn: assert.fail });
const install = { runtime: 'pi', scope: 'global', root: '/my home/.pi' };
const limits = (permissions) => limitsOf(project, permissions, [install], { platform: 'linux' });
const allows = (tool, input, permissions = 'normal') =>
  !refusal(TOOLS, { tool, input, cwd: box.root }, limits(permissions));
const SDK = "sh '/my home/.pi/get-shit-done/bin/gsd-sdk'";

test("normal runs queries, everyday commands and the project's own", () => {
  const lines = [
    `${SDK} query commit 'it'"'"'s $5; (a) > b\nand a push'`,
    'npm test -- --run 2>&1 | tail -n 20',
    `cd '${box.root}/src' && CI=true timeout 60 pytest -q 2>/dev/null`,
    'git add a.ts; git commit -m "feat(x): do not push"\ngit status ',
    'grep -rn "a\\.b" src/*.ts || true',
    'just check',
    "./run 'all tests' --fast",
    'OUT=$HOME/x build',
  ];
  assert.deepEqual(
    lines.filter((command) => !allows('bash', { command })),
    [],
  );
});

test('normal refuses any other command, however it is joined to an allowed one', () => {
  const lines = [
    `${SDK} keys list`,
    'git push',
    'timeout 5 git push origin',
    'git -C . push',
    'git reset --hard',
    'npm publish',
    'npm testing',
    'just deploy',
    'OUT=$HOME/x build; rm a',
    ...['; ', ' && ', ' | ', '\n', ' & '].map((joint) => `ls${joint}rm a`),
    ...[
      '$(rm a)',
      '`rm a`',
      '"$(rm a)"',
      '<(rm a)',
      '> a',
      '>> a',
      '>/dev/null/../a',
      '"a\\" ; rm a; "',
      "# '\nrm a\n'",
      "'open",
    ].map((rest) => `echo ${rest}`),
    ...['', ' ..', ' ~', ' -', ' src && cd ../..'].map((where) => `cd${where} && npm install`),
  ];
  assert.deepEqual(
    lines.filter((command) => allows('bash', { command })),
    [],
  );
  assert.equal(allows('bash', { command: 'ls', workdir: box.home }), false);
});

test('normal edits only in the project, links followed, and never in .git', () => {
  symlinkSync(box.home, join(box.root, 'out'), 'junction');
  symlinkSync('loop', join(box.root, 'loop'));
  symlinkSync(join(box.home, 'absent'), join(box.root, 'dangling'));
  const inside = ['new/a.ts', join(box.root, '.planning/x.md'), '.gitignore'];
  const outside = [
    '../a',
    `${box.root}-2/a`,
    'out/a',
    'dangling',
    'loop/a',
    '~/a',
    '@/etc/a',
    '.git/hooks/pre-commit',
    '.GIT/config',
    '',
    7,
  ];
  assert.deepEqual(
    [...inside, ...outside].filter((path) => allows('write', { path })),
    inside,
  );
  const patch = (to) => ({ text: `*** Begin Patch\n*** Update File: a\n*** Move to: ${to}\n*** End Patch` });
  assert.deepEqual(
    [patch('b'), patch('../b'), { text: 'x' }].map((input) => allows('patch', input)),
    [true, false, false],
  );
});

test('restricted only reads, normal knows its tools, and trusted takes any', () => {
  const tools = [...Object.keys(TOOLS), 'constructor'];
  const input = { path: 'a', command: 'ls', text: '*** Add File: a' };
  const allowed = (permissions) => tools.filter((tool) => allows(tool, input, permissions));
  assert.deepEqual(['restricted', 'normal', 'trusted'].map(allowed), [['read'], Object.keys(TOOLS), tools]);
});

test("Cline's question is never answered, under any profile", () => {
  const { beforeTool } = forCline(limits('unrestricted')).hooks;
  assert.equal(beforeTool({ toolCall: { toolName: 'ask_question' } }).skip, true);
  assert.deepEqual(beforeTool({ toolCall: { toolName: 'team_spawn' } }), { policy: { autoApprove: true } });
});

test('pi starts no agent through an install that would not pass the guard on', () => {
  const verdicts = [DIST, box.home].map((assets) => {
    let verdict = {};
    const on = (_, handler) => {
      verdict = handler({ toolName: 'gsd_subagent', input: {} }, { cwd: box.root });
    };
    forPi({ ...limits('normal'), installs: [assets] })({ on });
    return verdict?.block;
  });
  assert.deepEqual(verdicts, [undefined, true]);
});
