import assert from 'node:assert/strict';
import { test } from 'node:test';
import { report } from '../support/execution.ts';
import { assertEnded, LEAN, ofType, staffed, statesOf } from '../support/runner.ts';
import { buildPlan, onePlan, phaseFile, planText } from '../support/scripted-team.ts';

const ONLY = ['auto', '--only', '1'];
const asked = (run) => ofType(run, 'question').map(({ task }) => task);

test('manual control asks before every step', async () => {
  const box = await staffed();
  const run = await box.attended([...ONLY, '--control', 'manual'], () => 'yes');
  assertEnded(run, 'done');
  const plans = ['execute 01-01', 'execute 01-02'];
  assert.deepEqual(asked(run).sort(), ['complete 1', ...[...plans, ...plans].sort(), 'plan 1', 'verify 1']);
});

test('the default asks before code is changed, and about work that departs from its plan', async () => {
  const box = await staffed({ planner: onePlan, executor: (unit) => buildPlan(unit, { file: 'src/other.js' }) });
  const run = await box.attended(ONLY, () => 'y');
  assertEnded(run, 'done');
  const [{ control, permissions }] = run.events;
  assert.deepEqual([control, permissions], ['assisted', 'normal']);
  const [start, departure, ...others] = ofType(run, 'question').map(({ text }) => text);
  assert.match(start, /1 plan to execute:\n01-01: Build part 01/);
  assert.match(departure, /not planned: src\/other\.js/);
  assert.deepEqual(others, []);
});

test('anything but a yes declines, and nobody there is no yes either', async () => {
  const box = await staffed({ planner: onePlan });
  const alone = await box.sdk(ONLY);
  assertEnded(alone, 'blocked', /--control autonomous/);
  assert.equal(statesOf(alone, 'execute 01-01').at(-1), 'paused');
  assertEnded(await box.attended(ONLY, () => 'yes, but'), 'cancelled', /Declined/);
  assert.deepEqual(box.log, ['planner 1']);
});

test('after one plan is declined, the others of its wave are not offered', async () => {
  const box = await staffed();
  const run = await box.attended([...ONLY, '--control', 'manual'], ({ task }) => (task === 'plan 1' ? 'yes' : 'no'));
  assertEnded(run, 'cancelled', /Declined: Execute plan/);
  assert.deepEqual([asked(run).length, box.log], [2, ['planner 1']]);
});

const stopsOnce = ({ turn, path, query, asUsual }) =>
  turn > 1 ? asUsual() : query(`plan.checkpoint ${path} --task 1 --kind decision --question 'Metric or imperial?'`);

test('a checkpoint stops an autonomous run, until it has been answered', async () => {
  const box = await staffed({ executor: (unit) => (unit.id === '01-01' ? stopsOnce(unit) : unit.asUsual()) });
  // Nothing ever arrives on its stdin, and it does not wait.
  const run = await box.sdk([...ONLY, '--control', 'autonomous'], { attended: true });
  assertEnded(run, 'blocked', /Metric or imperial/);
  assert.deepEqual([statesOf(run, 'execute 01-01').at(-1), statesOf(run, 'execute 01-02').at(-1)], ['blocked', 'done']);
  assert.equal(run.end.next, `gsd-sdk query plan.answer '${phaseFile('1', '01-PLAN')}' '<your answer>'`);
  assertEnded(await box.auto(), 'blocked', /Metric or imperial/);
  assert.equal(box.log.length, 3);

  await box.query('plan.answer', phaseFile('1', '01-PLAN'), 'Metric');
  assertEnded(await box.auto('--only', '1'), 'done');
});

test('an answer given during the run reaches the next executor', async () => {
  let earlier: string;
  const box = await staffed({
    planner: onePlan,
    async executor(unit) {
      earlier = (await unit.json(`plan.begin ${unit.path}`)).earlier_stops;
      return stopsOnce(unit);
    },
  });
  const run = await box.attended(ONLY, ({ wants }) => (wants === 'approval' ? 'yes' : 'Metric, with grams'));
  assertEnded(run, 'done');
  assert.match(earlier, /Metric, with grams/);
  assert.deepEqual(
    ofType(run, 'trial').filter(({ success }) => !success),
    [],
  );
});

test("a plan that needs the user's set-up does not start without their word", async () => {
  const text = planText('1', '01').replace('wave:', 'user_setup: [A mail account]\nwave:');
  const box = await staffed({ planner: ({ put }) => put(phaseFile('1', '01-PLAN'), text) });
  assertEnded(await box.auto(), 'blocked', /A mail account/);
  assert.deepEqual(box.log, ['planner 1']);
  await box.query('plan.answer', phaseFile('1', '01-PLAN'), 'Done');
  assertEnded(await box.auto('--only', '1'), 'done');
});

test("a plan does not run over the user's uncommitted work", async () => {
  const box = await staffed({ planner: onePlan });
  box.write({ 'src/part-01-01.js': 'mine' });
  assertEnded(await box.auto(), 'blocked', /uncommitted work: src\/part-01-01\.js/);
  assert.equal(box.read('src/part-01-01.js'), 'mine');
  box.git('add', 'src');
  box.git('commit', '--quiet', '--message', 'mine');
  assertEnded(await box.auto('--only', '1'), 'done');
});

test("an agent's question, and an open research question, wait for a person", async () => {
  const box = await staffed(
    {
      'phase-researcher': ({ turn, put, asUsual }) =>
        turn > 1 ? asUsual() : put(phaseFile('1', 'RESEARCH'), '## Open Questions\n\n1. Which database?\n'),
      planner: (unit) => (unit.turn > 1 ? onePlan(unit) : '## PLANNING BLOCKED\n\nOne list, or several?'),
    },
    { ...LEAN, research: true },
  );
  assertEnded(await box.auto(), 'blocked', /Which database/);
  const answers = ['SQLite', 'One list'];
  assertEnded(await box.attended(ONLY, ({ wants }) => (wants === 'approval' ? 'yes' : answers.shift())), 'done');
  assert.deepEqual(box.log.slice(0, 4), ['phase-researcher 1', 'phase-researcher 1', 'planner 1', 'planner 1']);
  assert.match(box.fake.units[3].prompt, /One list, or several\?[\s\S]*answered: One list/);
});

test('checks that need a person end the run, and the phase stays open', async () => {
  const human = 'human_verification:\n  - test: "Open it on a phone"\n    expected: "It fits"\n';
  const box = await staffed({
    planner: onePlan,
    verifier: ({ put }) => put(phaseFile('1', 'VERIFICATION'), report('human_needed', human, 'HUMAN')),
  });
  const run = await box.auto();
  assertEnded(run, 'blocked', /Open it on a phone/);
  assert.equal(run.end.next, '/gsd-verify-work 1');
});

test('a later phase does not start before the one that it depends on', async () => {
  const box = await staffed();
  assertEnded(await box.auto('--from', '2'), 'blocked', /waits for phase 1/);
  assert.deepEqual(box.log, []);
});

test("each phase's branch starts from the one before", async () => {
  const box = await staffed({ planner: onePlan }, LEAN, { git: { branching_strategy: 'phase' } });
  assertEnded(await box.auto(), 'done');
  assert.equal(box.git('branch', '--show-current'), 'gsd/phase-02-sharing');
  assert.equal(box.git('ls-files', 'src'), 'src/part-01-01.js\nsrc/part-02-01.js');
  assert.equal(box.git('log', '--format=%s', 'main'), 'start');
});

test('a project that keeps its planning out of git still runs its plans in worktrees', async () => {
  const box = await staffed({}, LEAN, { commit_docs: false });
  box.write({ '.gitignore': '.planning/\n' });
  box.git('rm', '-r', '--quiet', '--cached', '.planning');
  box.git('add', '.gitignore');
  box.git('commit', '--quiet', '--message', 'ignore the planning');
  assertEnded(await box.auto('--only', '1'), 'done');
  assert.equal(box.git('ls-files', '.planning', 'src'), 'src/part-01-01.js\nsrc/part-01-02.js');
});
