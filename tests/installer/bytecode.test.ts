import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { forHooks, riskyWrite, runHook } from '../support/hooks.ts';
import { machine } from '../support/installer.ts';
import { runNode } from '../support/processes.ts';
import { release } from '../support/releases.ts';

const CLAUDE = ['--claude', '--global'];
const CACHE = 'get-shit-done/cache/sdk.bytecode';

/** V8 refuses bytecode whose second word is not the hash of its own version. */
function estrange(path) {
  const cache = readFileSync(path);
  for (let entry = 8; entry < cache.readUInt32LE(8) - 4; entry += 4) {
    if (cache.readUInt32LE(entry + 4) > cache.readUInt32LE(entry)) cache[cache.readUInt32LE(entry) + 4] ^= 1;
  }
  writeFileSync(path, cache);
}

const foreign = release('1.0.0');
for (const folder of ['dist', 'dist/installer']) estrange(join(foreign.root, folder, 'cache/sdk.bytecode'));

const age = (path) => utimesSync(path, new Date(Date.now() - 601_000), new Date(Date.now() - 601_000));

async function installed(flags = CLAUDE) {
  const box = machine();
  await foreign.installOn(box, ...flags);
  const root = join(flags.includes('--local') ? box.root : box.home, '.claude');
  return {
    ...box,
    cache: join(root, CACHE),
    bin: join(root, 'get-shit-done/bin'),
    async query(env) {
      const argv = [join(root, 'get-shit-done/bin/gsd-sdk.cjs'), 'query', 'generate-slug', 'Оплата', '--raw'];
      const { code, stdout, stderr } = await runNode(box, argv, { env });
      assert.deepEqual([code, stdout, stderr], [0, 'oplata\n', '']);
    },
    /** The installer keeps only bytecode that this Node accepts. */
    isAccepted: async () =>
      existsSync(join(root, CACHE)) && !(await foreign.installOn(box, ...flags))[0].changes.length,
  };
}

test("with another Node's package the first queries make the bytecode, once, and an uninstall removes it", async () => {
  const box = await installed();
  assert.equal(existsSync(box.cache), false);
  await Promise.all([box.query(), box.query(), box.query()]);
  assert.deepEqual(readdirSync(dirname(box.cache)).sort(), ['.gitignore', 'sdk.bytecode']);
  assert.ok(await box.isAccepted());

  age(box.cache);
  const { mtimeMs } = statSync(box.cache);
  await box.query();
  assert.equal(statSync(box.cache).mtimeMs, mtimeMs);

  writeFileSync(`${box.cache}.part`, 'left by a kill');
  await foreign.installOn(box, ...CLAUDE, '--uninstall');
  assert.deepEqual(readdirSync(box.home), []);
});

test('a hook makes it too, and answers as usual', async () => {
  const box = forHooks(await installed());
  box.write({ '.planning/STATE.md': '' });
  assert.match(
    await runHook(box, [process.execPath, join(box.bin, 'gsd-hook.cjs'), 'claude'], riskyWrite(box)),
    /guard/,
  );
  assert.ok(await box.isAccepted());
});

test("another Node's bytecode, or a damaged one, is replaced unless it has just been made", async () => {
  const box = await installed();
  await box.query();
  for (const damage of [estrange, (path) => writeFileSync(path, readFileSync(path).subarray(0, 5000))]) {
    damage(box.cache);
    const damaged = readFileSync(box.cache);
    await box.query();
    assert.ok(readFileSync(box.cache).equals(damaged));
    age(box.cache);
    await box.query();
    assert.ok(await box.isAccepted());
  }
});

test('a call that was killed while it compiled holds the next up for ten minutes only', async () => {
  const box = await installed();
  writeFileSync(`${box.cache}.part`, 'half');
  await box.query();
  assert.equal(existsSync(box.cache), false);
  age(`${box.cache}.part`);
  await box.query();
  assert.ok(await box.isAccepted());
});

test('a clone of a committed install gets its own, in a folder that git ignores', async () => {
  const box = await installed(['--claude', '--local']);
  rmSync(dirname(box.cache), { recursive: true });
  await box.query();
  assert.equal(readFileSync(join(dirname(box.cache), '.gitignore'), 'utf8'), '*\n');
  assert.ok(existsSync(box.cache));
});

test('nothing is written by --doctor, by the library, with GSD_NO_CACHE_WRITE or where the folder cannot be', async () => {
  const box = await installed();
  const before = box.everything();
  assert.equal((await runNode(box, [foreign.installer, '--doctor', ...CLAUDE])).code, 0);
  await box.query({ GSD_NO_CACHE_WRITE: '1' });
  assert.deepEqual(box.everything(), before);

  const packaged = join(foreign.root, 'dist/cache/sdk.bytecode');
  age(packaged);
  const { mtimeMs } = statSync(packaged);
  assert.equal((await runNode(box, [join(foreign.root, 'dist/sdk.cjs')])).code, 0);
  assert.equal(statSync(packaged).mtimeMs, mtimeMs);

  // Permissions would not stop root.
  rmSync(dirname(box.cache), { recursive: true });
  writeFileSync(dirname(box.cache), 'no folder');
  await box.query();
});

test("the installer compiles for Codex, whose sandbox would stop the SDK, and mends from its own Node's package", async () => {
  const box = machine();
  await foreign.installOn(box, '--codex', '--global');
  const cache = join(box.home, '.codex', CACHE);
  age(cache);
  const { mtimeMs } = statSync(cache);
  await runNode(box, [join(box.home, '.codex/get-shit-done/bin/gsd-sdk.cjs'), 'query', 'current-timestamp']);
  assert.equal(statSync(cache).mtimeMs, mtimeMs);

  await box.install(...CLAUDE);
  for (const damage of [rmSync, (path) => writeFileSync(path, 'x'.repeat(5000))]) {
    damage(join(box.home, '.claude', CACHE));
    assert.deepEqual(
      (await box.install(...CLAUDE))[0].changes.map(({ path }) => path),
      [CACHE],
    );
  }
});
