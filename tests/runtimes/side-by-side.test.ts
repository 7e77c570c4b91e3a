import assert from 'node:assert/strict';
import { test } from 'node:test';
import { RUNTIMES as FORMATS } from '../../installer/runtimes/index.ts';
import { callOf, callsIn } from '../support/snippets.ts';
import { RUNTIMES } from './harness/index.ts';
import { installAlso, installed, permissions, type } from './installed.ts';

function folderOf(runtime, scope) {
  const { localRoot, places } = FORMATS.find(({ id }) => id === runtime);
  return scope === 'local' ? localRoot : `home/${places.root.at(-1).path}`;
}

/** Types a command, and asserts that its text is the one in `folder`, once, and that no other command came along. */
async function assertGets(runtime, scratch, folder, { flags, andRuns } = {}) {
  const input = { command: 'gsd-thread', args: 'list', flags };
  const { requests } = await type(runtime, scratch, input, async (model) => {
    const calls = callsIn(model.prompt);
    assert.ok(calls.length > 3, model.prompt);
    assert.deepEqual(
      calls.filter((call) => !call.includes(`${folder}/get-shit-done/`)),
      [],
    );
    assert.equal(model.prompt.split('Manage threads').length, 2);
    if (andRuns) assert.match(await model.shell(callOf(model.prompt, 'thread.list')), /No threads/);
  });
  const sent = JSON.stringify(requests.toSorted((a, b) => b.bytes - a.bytes)[0].body);
  // With a slash, it is a folder in the tree of the project that some CLIs send.
  assert.deepEqual(sent.match(/.{0,80}gsd.plan.phase(?!\/).{0,80}/g), null);
}

for (const pair of [
  ['claude', 'cline'],
  ['codex', 'gemini'],
]) {
  for (const scope of ['global', 'local']) {
    test(`${pair.join(' beside ')}, ${scope}: each gets its own command`, async (t) => {
      const scratch = installed(t, [...pair.map((runtime) => `--${runtime}`), `--${scope}`]);
      for (const runtime of pair) await assertGets(runtime, scratch, folderOf(runtime, scope));
    });
  }

  const [owner, reader] = pair;
  test(`${reader} gets its global command in a project that has ${owner}'s`, (t) => {
    const scratch = installed(t, [`--${owner}`, '--local']);
    installAlso(scratch, `--${reader}`, '--global');
    return assertGets(reader, scratch, folderOf(reader, 'global'));
  });
}

// Copilot CLI loads a project's .claude folder. The test with --all has both local.
for (const [claude, copilot] of [
  ['local', 'global'],
  ['global', 'local'],
  ['global', 'global'],
]) {
  test(`claude, ${claude}, beside copilot, ${copilot}: each gets its own command`, async (t) => {
    const scratch = installed(t, ['--copilot', `--${copilot}`]);
    installAlso(scratch, '--claude', `--${claude}`);
    await assertGets('copilot', scratch, folderOf('copilot', copilot));
    await assertGets('claude', scratch, folderOf('claude', claude));
  });
}

test('with --all in a project, each CLI gets its own command and runs its call', async (t) => {
  const scratch = installed(t, ['--all', '--local', '--allow-sdk']);
  for (const runtime of RUNTIMES) {
    const { flags } = permissions(runtime, 'local');
    await t.test(`with --all, ${runtime}`, () =>
      assertGets(runtime, scratch, folderOf(runtime, 'local'), { flags, andRuns: true }),
    );
  }
});
