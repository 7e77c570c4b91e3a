import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { machine } from '../support/installer.ts';
import { runNode } from '../support/processes.ts';
import { onlyLines, release } from '../support/releases.ts';
import { writeFiles } from '../support/sandbox.ts';

const LOCAL = ['--claude', '--local'];
const WITH_COPILOT = { '.copilot/': '' };
const [SKILL, COMMAND] = ['skills/gsd-thread/SKILL.md', 'commands/gsd-thread.md'];
const [v1, v2] = [
  ['one', 'two', 'three'],
  ['ONE', 'two', 'three'],
].map((lines, index) => release(`${index + 1}.0.0`, onlyLines(lines)));

/** A local install whose command is a skill, which the user edits before they get Copilot CLI. */
async function withSkill(edit = (text) => text) {
  const box = machine();
  await v1.installOn(box, ...LOCAL);
  box.write({ [`.claude/${SKILL}`]: edit(box.read(`.claude/${SKILL}`)) });
  writeFiles(box.home, WITH_COPILOT);
  return box;
}

async function patches(box) {
  const { stdout } = await runNode(box, ['.claude/get-shit-done/bin/gsd-sdk.cjs', 'query', 'patches.list']);
  return JSON.parse(stdout).patches.map(({ kind, installed_path }) => [kind, installed_path]);
}

test('beside Copilot CLI, an upgrade moves a local skill to commands/, and an uninstall then leaves nothing', async () => {
  const box = await withSkill();
  const [{ kept, merged, saved }] = await v2.installOn(box, ...LOCAL);
  assert.deepEqual([kept, merged, saved, box.exists('.claude/skills')], [[], [], [], false]);
  assert.match(box.read(`.claude/${COMMAND}`), /\nONE\ntwo\n/);
  await v2.installOn(box, ...LOCAL, '--uninstall');
  assert.equal(box.exists('.claude'), false);
});

test("the user's edits move with it, and the files that they put beside it stay", async () => {
  const box = await withSkill((text) =>
    text.replace('disabled: true\n', '$&model: opus\n').replace('\nthree\n', '\nthree, and mine\n'),
  );
  box.write({ '.claude/skills/gsd-thread/notes.md': 'mine' });
  const [{ merged, saved }] = await v2.installOn(box, ...LOCAL);
  assert.deepEqual([merged, saved, box.exists(`.claude/${SKILL}`)], [[COMMAND], [], false]);
  assert.match(box.read(`.claude/${COMMAND}`), /invocation: true\nmodel: opus\n---\n.*\nONE\ntwo\nthree, and mine\n/s);
  assert.equal(box.read('.claude/skills/gsd-thread/notes.md'), 'mine');

  const settled = box.everything();
  await v2.installOn(box, ...LOCAL);
  assert.deepEqual(box.everything(), settled);
});

test('a conflict, from this upgrade or an earlier one, is a patch for the new file', async () => {
  const box = await withSkill((text) => text.replace('\none\n', '\nmy one\n'));
  const yours = box.read(`.claude/${SKILL}`);
  writeFiles(join(box.root, '.claude/gsd-local-patches'), { [SKILL]: 'older' });
  await v2.installOn(box, ...LOCAL);
  assert.equal(box.read(`.claude/gsd-local-patches/${COMMAND}`), yours);
  const installed = join(box.root, '.claude', COMMAND);
  assert.deepEqual(await patches(box), [
    ['conflict', installed],
    ['no_base', installed],
  ]);
});

test("a file of the user's at the new place comes back with an uninstall", async () => {
  const box = await withSkill();
  box.write({ [`.claude/${COMMAND}`]: 'mine' });
  await v2.installOn(box, ...LOCAL);
  assert.match(box.read(`.claude/${COMMAND}`), /\nONE\n/);
  await v2.installOn(box, ...LOCAL, '--uninstall');
  assert.equal(box.read(`.claude/${COMMAND}`), 'mine');
});

test("a skill of the user's that hides a command stays, and is named", async () => {
  const box = machine(WITH_COPILOT);
  box.write({ [`.claude/${SKILL}`]: 'mine' });
  const [{ notes }] = await v2.installOn(box, ...LOCAL);
  assert.equal(notes.filter((note) => note.includes(SKILL)).length, 1);
  assert.equal(box.read(`.claude/${SKILL}`), 'mine');
});

test('moved commands stay where they are on a machine without Copilot CLI', async () => {
  const box = machine(WITH_COPILOT);
  await v1.installOn(box, ...LOCAL);
  rmSync(join(box.home, '.copilot'), { recursive: true });
  await v2.installOn(box, ...LOCAL);
  assert.deepEqual([box.exists(`.claude/${COMMAND}`), box.exists('.claude/skills')], [true, false]);
});

test("a global Copilot install says how to get out from under this project's skills", async () => {
  const box = machine();
  const advice = async () =>
    (await box.install('--copilot', '--global'))[0].notes.filter((note) => note.includes('--claude --local'));
  await box.install(...LOCAL);
  assert.equal((await advice()).length, 1);
  await box.install(...LOCAL);
  assert.deepEqual(await advice(), []);
});
