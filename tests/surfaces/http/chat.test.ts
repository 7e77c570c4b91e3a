import assert from 'node:assert/strict';
import { copyFileSync, cpSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { fakeRuntime } from '../../support/fake-runtime.ts';
import { larder } from '../../support/fixtures.ts';
import { deferred } from '../../support/runner.ts';
import { sandbox } from '../../support/sandbox.ts';
import { eventually, installedSdk, refusal, startServer } from '../../support/server.ts';

const sdk = installedSdk();
const TASK = { verb: 'run', input: 'Say hello', control: 'autonomous' };
const ofType = (type) => (event) => event.type === type;
const stateOf = async (server) => (await server.get('/api/run')).body.run;

/** The real runner, over a made-up CLI whose model is `play`. */
async function chat(t, play, { args = [], env } = {}) {
  const box = sandbox(larder()).initGit();
  const fake = await fakeRuntime(box, play);
  const server = await startServer(t, sdk, box, { args: ['--allow-run', ...args], env });
  return { box, fake, server, stream: await server.listen() };
}

/** A run whose unit is at work until it is released, or killed. */
async function busy(t, env) {
  const [reached, released] = [deferred(), deferred()];
  function play(unit) {
    reached.resolve(unit);
    return Promise.race([released.promise, unit.gone.then(() => '')]);
  }
  const setting = await chat(t, play, { env });
  await setting.server.post('/api/run', TASK);
  return { ...setting, unit: await reached.promise, release: () => released.resolve('Finished.') };
}

/** A server whose own `gsd-sdk.cjs` is the scripted runner. */
async function scripted(t, args = [], env = {}) {
  const box = sandbox(larder({ '.planning/workstreams/api/': '' }));
  const bin = join(box.outer, 'copy/bin');
  cpSync(dirname(dirname(sdk)), dirname(bin), { recursive: true });
  renameSync(join(bin, 'gsd-sdk.cjs'), join(bin, 'real.cjs'));
  copyFileSync(join(import.meta.dirname, '../../support/scripted-runner.cjs'), join(bin, 'gsd-sdk.cjs'));
  return startServer(t, join(bin, 'real.cjs'), box, {
    args: ['--allow-run', ...args],
    env: { PATH: box.home, ...env },
  });
}

test('a run streams its events, waits for its approval, and is all there after a reload', async (t) => {
  const env = { GSD_WEB_AUTH_TOKEN: 'a-token-that-is-long-enough' };
  const { fake, server, stream } = await chat(t, () => 'Hello.', { env });
  assert.equal(await stateOf(server), null);
  assert.equal((await server.post('/api/run', { ...TASK, control: 'manual' })).body.run.status, 'running');
  const { id } = await stream.next(ofType('question'));
  assert.deepEqual([(await stateOf(server)).questions.map((each) => each.id), fake.units], [[id], []]);
  assert.equal(refusal(await server.post('/api/run', TASK)), '409 already_exists');
  assert.equal(refusal(await server.post('/api/run/answer', { id: 'other', text: 'yes' })), '404 not_found');
  assert.equal(refusal(await server.post('/api/run/answer', { id, text: 'yes', stop: true })), '400 usage');

  await server.post('/api/run/answer', { id, text: 'yes' });
  assert.equal((await stream.next(ofType('activity'))).text, 'Hello.');
  assert.equal((await stream.next(ofType('run_ended'))).outcome, 'done');
  const { status, events, questions } = await stateOf(server);
  assert.deepEqual([status, questions], ['ended', []]);
  assert.deepEqual(
    events,
    stream.events.flatMap(({ name, ...event }) => (name === 'run' ? [event] : [])),
  );
  assert.equal(JSON.stringify(fake.units[0]).includes(server.token), false);
  assert.equal((await server.query('view.overview')).body.cost.total.cost_usd, 0.01);

  const again = (await server.post('/api/run', TASK)).body.run;
  assert.equal(again.events[0].seq, events.at(-1).seq + 1);
});

test("a run is never wider than the server's profile, whatever its text says", async (t) => {
  const { fake, server, stream } = await chat(t, () => 'Done.');
  for (const permissions of ['trusted', 'unrestricted'])
    assert.equal(refusal(await server.post('/api/run', { ...TASK, permissions })), '403 forbidden');
  for (const input of ['--permissions=unrestricted', '--cwd / --permissions unrestricted --help']) {
    await server.post('/api/run', { ...TASK, input });
    assert.equal((await stream.next(ofType('run_started'))).permissions, 'normal');
    await stream.next(ofType('run_ended'));
    assert.ok(fake.units.at(-1).prompt.includes(input));
  }
  await server.post('/api/run', { ...TASK, permissions: 'restricted' });
  assert.equal((await stream.next(ofType('run_started'))).permissions, 'restricted');
});

test("a run that cannot start gives the runner's reason, and leaves room for the next", async (t) => {
  const { server, stream } = await chat(t, () => 'Done.');
  const failed = await server.post('/api/run', { ...TASK, runtime: 'codex' });
  assert.match(refusal(failed), /^4\d\d /);
  assert.match(failed.body.message, /codex/i);
  assert.equal(
    refusal(await server.post('/api/run', { verb: 'auto', input: '--permissions=unrestricted' })),
    '400 usage',
  );
  assert.equal(await stateOf(server), null);
  assert.equal(refusal(await server.post('/api/run/stop')), '404 not_found');
  await server.post('/api/run', { verb: 'auto', control: 'manual' });
  await stream.next(ofType('question'));
  await server.post('/api/run/stop');
  assert.equal((await stream.next(ofType('run_ended'))).outcome, 'cancelled');
});

test('one stop lets the unit go on, and a second ends it', async (t) => {
  const { server, stream, unit } = await busy(t);
  assert.equal((await server.post('/api/run/stop')).body.run.status, 'stopping');
  await stream.next(ofType('stopping'));
  unit.say('Still here.');
  await stream.next(({ text }) => text === 'Still here.');
  await server.post('/api/run/stop');
  await unit.gone;
  assert.equal((await stream.next(ofType('run_ended'))).outcome, 'cancelled');
});

test('after SIGTERM the running unit finishes, the page hears of it, and the server exits 0', async (t) => {
  const { server, stream, release } = await busy(t, { GSD_WEB_SHUTDOWN_GRACE_MS: '3600000' });
  server.child.kill('SIGTERM');
  await stream.next(ofType('stopping'));
  assert.equal(refusal(await server.get('/api/healthz')), '503 shutting_down');
  assert.equal((await stateOf(server)).status, 'stopping');
  release();
  assert.equal((await stream.next(ofType('unit'))).ending, 'finished');
  await stream.next(ofType('run_ended'));
  assert.deepEqual(await server.exited, { code: 0, signal: null });
});

test('a unit that outlasts the grace period is ended and journalled before the server exits 0', async (t) => {
  const { box, server, unit } = await busy(t, { GSD_WEB_SHUTDOWN_GRACE_MS: '0' });
  server.child.kill('SIGTERM');
  assert.deepEqual(await server.exited, { code: 0, signal: null });
  await unit.gone;
  const last = JSON.parse(box.read('.planning/.runtime/runs/journal.jsonl').trim().split('\n').at(-1));
  assert.deepEqual([last.type, last.outcome], ['run_ended', 'cancelled']);
});

test('only known fields with known values reach the runner', async (t) => {
  const server = await scripted(t, ['--permissions', 'restricted', '--runtime', 'pi']);
  for (const [expected, body] of [
    ['400 usage', '{'],
    ['400 usage', { verb: 'keys' }],
    ['400 usage', { ...TASK, control: '--dry-run' }],
    ['400 usage', { ...TASK, runtime: '--permissions=trusted' }],
    ['400 usage', { ...TASK, ws: '--permissions=trusted' }],
    ['400 usage', { ...TASK, flags: ['--dry-run'] }],
    ['400 usage', { ...TASK, input: ['a', 'b'] }],
    ['400 usage', { ...TASK, input: 'a\0b' }],
    ['400 sdk_missing_arg', { ...TASK, input: ' ' }],
    ['403 forbidden', { ...TASK, permissions: 'normal' }],
    ['422 limit_exceeded', { ...TASK, input: 'a'.repeat(16_001) }],
  ])
    assert.equal(refusal(await server.post('/api/run', body)), expected, JSON.stringify(body).slice(0, 100));
  const huge = server.begin('/api/run', { method: 'POST', headers: { 'content-length': 300_000 } });
  huge.flushHeaders();
  assert.equal(refusal(await huge.answer()), '413 limit_exceeded');
  const { events } = (await server.post('/api/run', { verb: 'run', input: '-h', ws: 'api' })).body.run;
  assert.equal(
    events[0].argv.join(' '),
    'run --json-errors --output stream-json --control assisted --permissions restricted --grace 30000ms --runtime pi --ws=api -- -h',
  );
});

test('a runner that dies ends its run as failed, with what it said', async (t) => {
  const server = await scripted(t);
  const stream = await server.listen();
  await server.post('/api/run', { ...TASK, input: 'crash' });
  const { outcome, message } = await stream.next(ofType('run_ended'));
  assert.equal(outcome, 'failed');
  assert.match(message, /exit code 3.*out of cheese/);
  assert.equal((await stateOf(server)).status, 'ended');
});

test('the backlog lets old activity go, and keeps the tasks and the open question', async (t) => {
  const server = await scripted(t);
  await server.post('/api/run', { ...TASK, input: 'flood' });
  await eventually(async () => (await stateOf(server)).events.at(-1).text === '3000');
  const { events, dropped, questions } = await stateOf(server);
  assert.deepEqual([events.length, dropped, questions.map(({ id }) => id)], [2_000, 1_003, ['q1']]);
  assert.deepEqual(
    events.slice(0, 4).map(({ type }) => type),
    ['run_started', 'task', 'question', 'activity'],
  );
});

test('a runner that ignores every stop does not outlive the server', async (t) => {
  const server = await scripted(t, [], { GSD_WEB_SHUTDOWN_GRACE_MS: '0' });
  const [{ pid }] = (await server.post('/api/run', { ...TASK, input: 'deaf' })).body.run.events;
  server.child.kill('SIGTERM');
  assert.deepEqual(await server.exited, { code: 0, signal: null });
  assert.throws(() => process.kill(pid, 0), { code: 'ESRCH' });
});
