import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { addHook } from '../support/repository.ts';
import { assertEnded, deferred, LEAN, ofType, staffed, statesOf } from '../support/runner.ts';
import { onePlan, phaseFile, planText } from '../support/scripted-team.ts';

const AUTO = ['auto', '--control', 'autonomous', '--only', '1'];

/** A role that is held at its first turn, after `first`, until `release` is called or its process has gone. */
function held(first = () => undefined, usual = ({ asUsual }) => asUsual()) {
  const [reached, released] = [deferred(), deferred()];
  async function role(unit) {
    if (unit.turn > 1) return usual(unit);
    await first(unit);
    reached.resolve(unit);
    return (await Promise.race([released.promise, unit.gone])) === 'go' ? usual(unit) : undefined;
  }
  return { role, reached: reached.promise, release: () => released.resolve('go') };
}

/** Resolves once the runner has taken a signal. */
async function signal(runner, name) {
  runner.child.kill(name);
  await runner.event(({ type }) => type === 'stopping');
}

test('a rate limit waits and resumes, and counts as no attempt', async () => {
  const limit = { error: 'Too many requests', status: 429 };
  const box = await staffed({ planner: (unit) => (unit.turn <= 4 ? limit : onePlan(unit)) });
  const run = await box.sdk(AUTO, { env: { GSD_RATE_LIMIT_WAIT: '10ms' } });
  assertEnded(run, 'done');
  const waits = ofType(run, 'task').flatMap(({ state, note }) => (state === 'paused' ? [note.split('.')[0]] : []));
  assert.deepEqual(waits, ['Waiting 10ms', 'Waiting 20ms', 'Waiting 40ms', 'Waiting 80ms']);
  assert.deepEqual(
    ofType(run, 'trial').filter(({ success }) => !success),
    [],
  );
});

test('a wait that the timeout would cut short is not begun, and a signal ends one that is', async () => {
  const box = await staffed({ planner: () => ({ error: 'Rate limit. Try again in 2 hours', status: 429 }) });
  assertEnded(await box.auto('--timeout', '1h'), 'exhausted', /wait of 2h 0m/);
  const runner = box.start(AUTO);
  await runner.event(({ state }) => state === 'paused');
  runner.child.kill('SIGTERM');
  assertEnded(await runner.ended, 'cancelled');
});

test('SIGTERM lets the unit finish, keeps its work and starts no other', async () => {
  const executor = held();
  const box = await staffed({ planner: onePlan, executor: executor.role });
  const runner = box.start(AUTO);
  await executor.reached;
  await signal(runner, 'SIGTERM');
  executor.release();
  const run = await runner.ended;
  assertEnded(run, 'cancelled');
  assert.equal(statesOf(run, 'execute 01-01').at(-1), 'done');
  assert.deepEqual(box.log, ['planner 1', 'executor 01-01']);
  assert.equal(box.git('status', '--porcelain'), '');
});

for (const [name, flags, outcome, act] of [
  ['a second signal', [], 'cancelled', (runner) => signal(runner, 'SIGTERM').then(() => runner.child.kill('SIGINT'))],
  ['the end of the grace period', ['--grace', '50ms'], 'cancelled', (runner) => runner.child.kill('SIGTERM')],
  ['a second stop on stdin', [], 'cancelled', (runner) => [1, 2].map(() => runner.send({ stop: true }))],
]) {
  test(`${name} ends the unit's process`, async () => {
    const planner = held();
    const box = await staffed({ planner: planner.role });
    const runner = box.start([...AUTO, ...flags], { attended: true });
    const { pid } = await planner.reached;
    await act(runner);
    const run = await runner.ended;
    assertEnded(run, outcome);
    assert.throws(() => process.kill(pid, 0), { code: 'ESRCH' });
    assert.deepEqual([ofType(run, 'unit')[0].ending, statesOf(run, 'plan 1').at(-1)], ['stopped', 'cancelled']);
  });
}

test('the timeout ends a unit that hangs', async () => {
  const box = await staffed({ planner: ({ gone }) => gone.then(() => undefined) });
  assertEnded(await box.auto('--timeout', '2s'), 'exhausted', /2s \(--timeout\)/);
});

test('a second runner is refused, and after a kill the next one does not redo what was finished', async () => {
  const slow = held();
  const quick = deferred();
  const box = await staffed({
    executor: (unit) => (unit.id === '01-02' ? slow.role(unit) : unit.asUsual().then(quick.resolve)),
  });
  const runner = box.start(AUTO);
  const [unit] = await Promise.all([slow.reached, quick.promise]);
  const second = await box.sdk([...AUTO, '--json-errors']);
  assert.deepEqual([second.code, second.events, JSON.parse(second.stderr).reason], [1, [], 'runner_active']);

  runner.child.kill('SIGKILL');
  await Promise.all([runner.ended, unit.gone]);
  appendFileSync(join(box.root, '.planning/.runtime/runs/journal.jsonl'), '{"type":"task","sta');
  box.log.push('killed');
  assertEnded(await box.sdk(AUTO), 'done');
  assert.deepEqual(box.log.slice(box.log.indexOf('killed') + 1), ['executor 01-02', 'verifier 1']);
  assert.equal(box.git('worktree', 'list').split('\n').length, 1);
});

async function killedAt(hold, roles, workflow) {
  const box = await staffed(roles, workflow);
  const runner = box.start(AUTO);
  const { gone } = await hold.reached;
  runner.child.kill('SIGKILL');
  await Promise.all([runner.ended, gone]);
  const before = box.log.length;
  assertEnded(await box.sdk(AUTO), 'done');
  assert.equal(box.git('status', '--porcelain'), '');
  return { box, after: box.log.slice(before) };
}

test('a planner that was killed half way is asked to complete the set before anything runs', async () => {
  const planner = held(({ put }) => put(phaseFile('1', '01-PLAN'), planText('1', '01')));
  const { box, after } = await killedAt(planner, { planner: planner.role });
  assert.deepEqual(after.sort(), ['executor 01-01', 'executor 01-02', 'planner 1', 'verifier 1']);
  assert.match(box.fake.units[1].prompt, /was cut off/);
});

test('a kill during the check repeats the check, and not the planning', async () => {
  const checker = held();
  const { after } = await killedAt(
    checker,
    { planner: onePlan, 'plan-checker': checker.role },
    { ...LEAN, plan_check: true },
  );
  assert.deepEqual(after, ['plan-checker 1', 'executor 01-01', 'verifier 1']);
});

test('a report that was written just before a kill is checked and recorded, not written again', async () => {
  const verifier = held(({ asUsual }) => asUsual());
  const { box, after } = await killedAt(verifier, { planner: onePlan, verifier: verifier.role });
  assert.deepEqual(after, []);
  assert.match(box.read(phaseFile('1', 'VERIFICATION')), /Decision Coverage/);
});

test('a completion whose commit failed is committed by the next run', async () => {
  const box = await staffed({ planner: onePlan });
  addHook(box, 'commit-msg', '! grep -q "complete the phase" "$1"');
  assertEnded(await box.sdk(AUTO), 'failed', /git commit/);
  addHook(box, 'commit-msg', 'true');
  assertEnded(await box.sdk(AUTO), 'done');
  assert.equal(box.git('status', '--porcelain'), '');
});

for (const [flag, limit, message] of [
  ['--max-budget', '0.02', /\$0\.02 of its \$0\.02/],
  ['--max-tokens', '150', /200 of its 150 tokens/],
]) {
  test(`${flag} stops the run, and keeps the work that it paid for`, async () => {
    const box = await staffed({ planner: onePlan });
    const run = await box.auto(flag, limit);
    assertEnded(run, 'exhausted', message);
    assert.deepEqual(box.log, ['planner 1', 'executor 01-01']);
    assertEnded(await box.sdk(AUTO), 'done');
    assert.deepEqual(box.log.slice(2), ['verifier 1']);
  });
}

test('plans that run together share what is left of the budget', async () => {
  const box = await staffed();
  assertEnded(await box.sdk([...AUTO, '--max-budget', '1.01']), 'done');
  const caps = box.fake.units.slice(0, 3).map(({ args }) => args[args.indexOf('--max-budget-usd') + 1]);
  assert.deepEqual(caps, ['1.01', '0.5', '0.5']);
});

test('a budget in dollars stops the run when the model turns out to have no price', async () => {
  const box = await staffed({ planner: (unit) => onePlan(unit).then(() => ({ cost: 0 })) });
  assertEnded(await box.auto('--max-budget', '5'), 'failed', /reported no cost/);
  assert.equal(box.log.length, 1);
});
