import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertEach, CONFIG, capped, everyCall, FILES, valueFor } from './sweep.ts';

/** If git took this for an option, `log`, `diff` and `show` would write the file. */
const OPTION = '--output=taken-as-option';

const BRANCHES = {
  'branch.start': 'from',
  'pr-branch': 'target name',
  'ship.prepare': 'target',
  'workspace.create': 'branch',
};
const NAMING =
  /^(?:paths?|files?|plans?|names?|slug|target|from|since|head|branch|commits|hashes|repos|worktree|output|version|manifest|quick|folder|artifact)$|(?:File|Dir)$/;

test('no branch, name or path that begins with a dash is taken for an option, or made', async () => {
  const calls = (await everyCall()).flatMap(({ name, input, fields }) =>
    Object.entries(fields)
      .filter(([key, { kind, options }]) => NAMING.test(key) && !options && (kind === 'text' || kind === 'list'))
      .map(([key, field]) => ({ name, key, input: { ...input, [key]: valueFor(key, field, OPTION) } })),
  );
  const git = { quick_branch_template: 'quick/{slug}' };
  const outcomes = await capped({ ...FILES, [CONFIG]: JSON.stringify({ git }) }).sweep(calls);
  assertEach(outcomes, ({ name, key, reason, message = '', changed }) => {
    if (reason === 'unknown' || /unknown option|usage: git/.test(message)) return message;
    if (changed.some((path) => /(?:^|\/)(?:-|taken-as-option$)/.test(path))) return `made ${changed}`;
    if (reason && changed.length) return `failed, and changed ${changed}`;
    const isBranch = BRANCHES[name]?.split(' ').includes(key);
    return isBranch && !(reason && message.includes(OPTION)) && `was not refused: ${message}`;
  });
  assert.ok(outcomes.length > 100);
});

test('gsd-sdk refuses such a branch from the settings, and such a path', async () => {
  const git = { branching_strategy: 'phase', phase_branch_template: '-D{phase}' };
  const box = capped({ ...FILES, [CONFIG]: JSON.stringify({ git }) });
  await box.refuses('config_invalid_value', '-D02', ['branch.start', '--phase', '2']);
  await box.refuses('file_not_found', '-rf', ['frontmatter.get', '--file=-rf']);
  assert.equal(box.git('branch', '--format=%(refname:short)'), 'main');
});

test('JSON that is nested too deeply is refused as an argument', async () => {
  const deep = `${'['.repeat(5000)}${']'.repeat(5000)}`;
  await capped().refuses('limit_exceeded', 'JSON', ['frontmatter.set', '.planning/STATE.md', 'status', deep]);
});
