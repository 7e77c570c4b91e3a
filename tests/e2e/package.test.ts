import assert from 'node:assert/strict';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { RUNTIMES } from '../../installer/runtimes/index.ts';
import { freshCopy, npm, packBuild, unpack } from '../support/package.ts';
import { runIn } from '../support/processes.ts';
import { sandbox } from '../support/sandbox.ts';
import { callOf } from '../support/snippets.ts';

const tarball = packBuild();
function promptIn(root) {
  const { files } = JSON.parse(readFileSync(join(root, 'gsd-file-manifest.json'), 'utf8'));
  const path = Object.keys(files).find((each) => /\/gsd-thread(?:\/SKILL)?\.\w+$/.test(each));
  return readFileSync(join(root, path), 'utf8');
}
const inShell = (box, call, PATH) => runIn(box, '/bin/sh', ['-c', call], { env: { PATH } });

for (const scope of ['--global', '--local']) {
  test(`${scope}: every runtime's snippets reach its own SDK, with the package deleted and nothing of ours on PATH`, async () => {
    const box = sandbox();
    const folder = unpack(tarball);
    const { stdout } = await runIn(box, process.execPath, [
      join(folder, 'dist/bin/install.cjs'),
      '--all',
      scope,
      '--json',
    ]);
    rmSync(folder, { recursive: true });
    const path = `${dirname(process.execPath)}:/usr/bin:/bin`;
    for (const { runtime, root, first_command } of JSON.parse(stdout).targets) {
      const call = callOf(promptIn(root), 'thread.create', { description: `It's ${runtime}` });
      assert.equal(JSON.parse((await inShell(box, call, path)).stdout).slug, `it-s-${runtime}`);
      const sdk = call.slice(0, call.indexOf(' query '));
      const fetched = (await inShell(box, `${sdk} query prompt.get plan-phase/research-only --raw`, path)).stdout;
      assert.ok(
        fetched.includes(`\`${runtime === 'gemini' && scope === '--global' ? 'gsd-sdk' : sdk} query commit`) &&
          fetched.includes(`${first_command[0]}gsd-plan-phase`),
        fetched,
      );
      box.write({ '.planning/config.json': '{}' });
      assert.equal(
        (await inShell(box, `${sdk} query resolve-model gsd-planner --raw`, path)).stdout,
        runtime === 'claude' ? 'opus\n' : '\n',
      );
    }
  });
}

test('a global install works in an awkward folder, with no node on PATH, and after its own node is deleted', async () => {
  const box = sandbox();
  const root = join(box.home, `it's $1 @x ü`);
  const [node, shellOnly] = [join(box.outer, 'node'), join(box.outer, 'bin')];
  copyFileSync(process.execPath, node);
  mkdirSync(shellOnly);
  symlinkSync('/bin/sh', join(shellOnly, 'sh'));
  await runIn(box, node, [join(unpack(tarball), 'dist/bin/install.cjs'), '--claude', '--config-dir', root]);
  const call = callOf(promptIn(root), 'thread.list');
  assert.equal((await inShell(box, call, shellOnly)).stdout, 'No threads.\n');
  rmSync(node);
  assert.equal((await inShell(box, call, `${shellOnly}:${dirname(process.execPath)}`)).stdout, 'No threads.\n');
});

test('npx runs the installer and the SDK from the tarball', () => {
  const box = sandbox();
  npm(box.root, ['exec', '--yes', '--', `file:${tarball}`, '--gemini', '--local']);
  assert.ok(box.exists('.gemini/commands/gsd-plan-phase.toml'));
  assert.equal(
    npm(box.root, ['exec', '--yes', '--package', tarball, '--', 'gsd-sdk', 'query', 'generate-slug', 'Ok', '--raw']),
    'ok\n',
  );
});

test('gsd-tools runs from the tarball, and from every install once the package is deleted', async () => {
  const box = sandbox({ '.planning/config.json': '{"mode":"yolo"}' });
  const args = ['config-get', 'mode', '--raw'];
  assert.equal(npm(box.root, ['exec', '--yes', '--package', tarball, '--', 'gsd-tools', ...args]), 'yolo');
  const folder = unpack(tarball);
  const roots = [];
  for (const scope of ['--global', '--local']) {
    const { stdout } = await runIn(box, process.execPath, [
      join(folder, 'dist/bin/install.cjs'),
      '--all',
      scope,
      '--json',
    ]);
    roots.push(...JSON.parse(stdout).targets.map(({ root }) => root));
  }
  rmSync(folder, { recursive: true });
  assert.equal(roots.length, 2 * RUNTIMES.length);
  for (const root of roots) {
    const { stdout } = await runIn(box, process.execPath, [join(root, 'get-shit-done/bin/gsd-tools.cjs'), ...args]);
    assert.equal(stdout, 'yolo', root);
  }
});

test('a fresh clone installs and builds by itself, through npm start and through npx with a git URL', () => {
  const clone = freshCopy().initGit();
  const box = sandbox();
  npm(box.root, ['exec', '--yes', '--', `git+${pathToFileURL(clone.root)}`, '--cline', '--local']);
  assert.equal(existsSync(join(clone.root, 'node_modules')), false);
  npm(box.root, ['--prefix', clone.root, 'start', '--', '--codex', '--local']);
  assert.deepEqual(readdirSync(box.root), ['.cline', '.codex']);
  assert.equal(clone.git('status', '--porcelain'), '');
  for (const root of ['.cline', '.codex']) {
    const { revision, dirty } = JSON.parse(box.read(`${root}/get-shit-done/lib/release.json`));
    assert.deepEqual([revision, dirty], [clone.git('rev-parse', 'HEAD'), false], root);
  }
});
