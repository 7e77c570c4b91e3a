import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { rowsFromPs } from '../../../sdk/src/run/launch/process-tree.ts';
import { POSIX_ONLY, withClis } from '../../support/made-up-cli.ts';
import { REPO, writeFiles } from '../../support/sandbox.ts';

/** Starts a child in a group of its own, which ignores SIGTERM, and calls `then` with the ids of all three. */
const family = (then) => `
  const stubborn = "process.on('SIGTERM', () => {}); console.log('up'); setTimeout(() => {}, 120000)";
  const child = spawn(process.execPath, ['-e', stubborn], { detached: true, stdio: ['ignore', 'pipe', 'inherit'] });
  child.stdout.once('data', () => { say(JSON.stringify([process.ppid, process.pid, child.pid])); ${then} });`;

function isAlive(pid) {
  const { stdout, error } = spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' });
  assert.ifError(error);
  return /^\s*[^Z\s]/.test(stdout);
}

async function until(condition) {
  while (!condition()) await sleep(50);
}

/** A runner in a process group of its own, as a terminal would start it, and its unit's ids. */
async function runner(box) {
  const source = `import { findProject } from ${JSON.stringify(join(REPO, 'sdk/src/project/open.ts'))};
    import { openRuntime } from ${JSON.stringify(join(REPO, 'sdk/src/run/launch/open.ts'))};
    const host = { ...${JSON.stringify(box.host)}, now: () => new Date(), warn() {} };
    process.on('SIGINT', () => console.log('interrupted'));
    const listener = { signal: new AbortController().signal, onActivity: (_, text) => console.log(text), onSpending() {} };
    const { ending } = await openRuntime(findProject(host), { permissions: 'normal' }).run({ prompt: '', cwd: host.cwd, ...listener });
    process.exitCode = ending === 'finished' ? 0 : 1;`;
  writeFiles(box.outer, { 'runner.mjs': source });
  const options = { cwd: REPO, env: {}, detached: true, stdio: ['ignore', 'pipe', 'inherit'] };
  const child = spawn(process.execPath, ['--import', 'tsx', join(box.outer, 'runner.mjs')], options);
  return { child, pids: JSON.parse(await once(child.stdout, 'data')) };
}

describe("a unit's processes", { ...POSIX_ONLY, timeout: 180_000 }, () => {
  test('a long prompt arrives whole, and the unit leaves no files', async () => {
    const box = withClis({ claude: "fs.writeFileSync('got', fs.readFileSync(0)); succeed();" });
    const prompt = `é 日本 $(x) "\r\n${'word '.repeat(400_000)}`;
    assert.equal((await box.run({ prompt })).ending, 'finished');
    assert.ok(box.read('got') === prompt);
    assert.deepEqual(readdirSync(box.temp), []);
  });

  test('a stop asks first, then kills the whole tree, and keeps what was spent', async () => {
    const spend = "print({ type: 'assistant', message: { id: 'm', usage: { input_tokens: 7 } } });";
    const box = withClis({
      claude: `${spend} process.on('SIGTERM', () => fs.writeFileSync('asked', '')); ${family('')}`,
    });
    const stop = new AbortController();
    const result = await box.run({ signal: stop.signal, onActivity: () => stop.abort() });
    assert.deepEqual(
      [result.ending, result.usage.input_tokens, existsSync(join(box.root, 'asked'))],
      ['stopped', 7, true],
    );
    assert.deepEqual(JSON.parse(result.reply).filter(isAlive), []);
  });

  test('a unit that is stopped before it starts runs nothing', async () => {
    const box = withClis({ claude: "fs.writeFileSync('ran', '');" });
    assert.equal((await box.run({ signal: AbortSignal.abort() })).ending, 'stopped');
    assert.equal(existsSync(join(box.root, 'ran')), false);
  });

  test('what a finished unit leaves running is ended', async () => {
    const result = await withClis({ claude: family('setTimeout(() => { succeed(); process.exit(); }, 3000);') }).run();
    assert.equal(result.ending, 'finished');
    assert.deepEqual(JSON.parse(result.reply).filter(isAlive), []);
  });

  test('killing the runner ends the unit, and removes its files', async () => {
    const box = withClis({ claude: family('') });
    const { child, pids } = await runner(box);
    assert.deepEqual(pids.filter(isAlive), pids);
    process.kill(-child.pid, 'SIGKILL');
    await until(() => !pids.some(isAlive));
    assert.deepEqual(readdirSync(box.temp), []);
  });

  test('Ctrl-C reaches the runner and not the unit', async () => {
    const box = withClis({
      claude: "say('[]'); setInterval(() => { if (fs.existsSync('go')) { succeed(); process.exit(); } }, 50);",
    });
    const { child } = await runner(box);
    process.kill(-child.pid, 'SIGINT');
    await once(child.stdout, 'data');
    writeFiles(box.root, { go: '' });
    assert.deepEqual(await once(child, 'exit'), [0, null]);
  });

  test('a unit whose supervisor is killed is ended too, as an error', async () => {
    const onActivity = (_, text) => process.kill(JSON.parse(text)[0], 'SIGKILL');
    const result = await withClis({ claude: family('') }).run({ onActivity });
    assert.equal(result.ending, 'error');
    assert.deepEqual(JSON.parse(result.reply).filter(isAlive), []);
  });

  test('a unit that cannot be started rejects', async () => {
    const box = withClis({ claude: 'succeed();' });
    await assert.rejects(box.run({ cwd: join(box.root, 'gone') }), { reason: 'runtime_unavailable' });
    await assert.rejects(box.run({ model: 'a\0b' }), { reason: 'runtime_unavailable', message: /null bytes/ });
    assert.deepEqual(readdirSync(box.temp), []);
  });
});

test("ps's listing is read without its zombies", () => {
  const listing = '    1     0     1 Ss   Mon Mar  2 09:00:00 2026\n  512     1   510 Z+   Mon Mar  2 09:00:01 2026\n';
  assert.deepEqual(rowsFromPs(listing), [{ pid: 1, parent: 0, group: 1, started: 'Mon Mar  2 09:00:00 2026' }]);
});
