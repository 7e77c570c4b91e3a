import assert from 'node:assert/strict';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { BASE_FILE, packBase, unpackBase } from '../../installer/changes/base.ts';
import { sha256 } from '../../sdk/src/project/file-hash.ts';
import { machine } from '../support/installer.ts';
import { runNode } from '../support/processes.ts';
import { onlyLines, release } from '../support/releases.ts';
import { writeFiles } from '../support/sandbox.ts';

const LOCAL = ['--claude', '--local'];
const [SKILL, COMMAND] = ['skills/gsd-thread/SKILL.md', 'commands/gsd-thread.md'];
const [v1, v2] = [
  ['one', 'two', 'three'],
  ['ONE', 'two', 'three'],
].map((lines, index) => release(`${index + 1}.0.0`, onlyLines(lines)));

/** A local install as version 0.1.0 made it, with its command as a skill, which the user then edits. */
async function withSkill(edit = (text) => text) {
  const box = machine();
  await v1.installOn(box, ...LOCAL);
  const root = join(box.root, '.claude');
  const text = box.read(`.claude/${COMMAND}`).replace('\n---\n', '\ndisabled: true\n---\n');
  const bases = unpackBase(readFileSync(join(root, BASE_FILE))).set(SKILL, Buffer.from(text));
  const manifest = JSON.parse(box.read('.claude/gsd-file-manifest.json'));
  bases.delete(COMMAND);
  delete manifest.files[COMMAND];
  manifest.files[SKILL] = sha256(Buffer.from(text));
  manifest.folders = manifest.folders.flatMap((each) => (each === 'commands' ? ['skills/gsd-thread', 'skills'] : each));
  rmSync(join(root, 'commands'), { recursive: true });
  writeFileSync(join(root, BASE_FILE), packBase(new Map([...bases].map(([path, bytes]) => [path, { bytes }]))));
  writeFiles(root, { [SKILL]: edit(text), 'gsd-file-manifest.json': JSON.stringify(manifest) });
  return box;
}

async function patches(box) {
  const { stdout } = await runNode(box, ['.claude/get-shit-done/bin/gsd-sdk.cjs', 'query', 'patches.list']);
  return JSON.parse(stdout).patches.map(({ kind, installed_path }) => [kind, installed_path]);
}

test('an upgrade moves a local skill to commands/, and an uninstall then leaves nothing', async () => {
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
  const box = machine();
  box.write({ [`.claude/${SKILL}`]: 'mine' });
  const [{ notes }] = await v2.installOn(box, ...LOCAL);
  assert.equal(notes.filter((note) => note.includes(SKILL)).length, 1);
  assert.equal(box.read(`.claude/${SKILL}`), 'mine');
});
