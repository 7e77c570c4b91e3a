import assert from 'node:assert/strict';
import { test } from 'node:test';
import { report, summaryText } from '../support/execution.ts';
import { addHook } from '../support/repository.ts';
import { assertEnded, failedGates, LEAN, ofType, staffed, statesOf } from '../support/runner.ts';
import { buildPlan, GAPS_REPORT, onePlan, phaseFile, planText, reviewText } from '../support/scripted-team.ts';

const ONLY = ['--only', '1'];

test('plans that miss a decision go back to the planner, with the miss', async () => {
  let told: string;
  const box = await staffed(
    {
      planner({ turn, faults, mode, put }) {
        told = `${mode} ${faults}`;
        return put(phaseFile('1', '01-PLAN'), planText('1', '01', turn === 1 ? { action: 'Build it.' } : {}));
      },
    },
    { ...LEAN, skip_discuss: false },
  );
  const run = await box.auto(...ONLY);
  assertEnded(run, 'done');
  assert.deepEqual(failedGates(run), ['plan 1: decision-coverage']);
  assert.match(told, /^revise[\s\S]*D-01/);
  assert.deepEqual(statesOf(run, 'plan 1'), ['running', 'verifying', 'retrying', 'running', 'verifying', 'done']);
  assert.deepEqual(
    ofType(run, 'trial').flatMap(({ kind, success }) => (kind === 'plan' ? [success] : [])),
    [false, true],
  );
  assert.deepEqual([box.exists('.planning/phases/02-sharing'), run.end.next], [false, 'gsd-sdk auto']);
});

test('plans from elsewhere meet the coverage gates before they run, unless an override is on record', async () => {
  for (const isAccepted of [false, true]) {
    const box = await staffed({ planner: onePlan });
    await box.query('decisions.add', '1', 'Items are kept in one file');
    box.write({ [phaseFile('1', '01-PLAN')]: planText('1', '01', { action: 'Build it.' }) });
    if (isAccepted) await box.query('state.planned-phase', '--phase', '1', '--override', 'Later');
    assertEnded(await box.auto(...ONLY), 'done');
    assert.deepEqual(box.log, [...(isAccepted ? [] : ['planner 1']), 'executor 01-01', 'verifier 1']);
  }
});

test('a unit that claims success and does nothing stops the run at the third time', async () => {
  const box = await staffed({ planner: () => '## PLANNING COMPLETE' });
  const run = await box.auto();
  assertEnded(run, 'stuck', /plan 1 ran 3 times with no progress[\s\S]*no PLAN\.md/);
  assert.deepEqual(box.log, Array(3).fill('planner 1'));
  assert.equal(statesOf(run, 'plan 1').at(-1), 'failed');
});

test('a unit that keeps moving and never passes is bounded too', async () => {
  const box = await staffed({
    planner: onePlan,
    async executor({ turn, put, query }) {
      await put('src/part-01-01.js', `// ${turn}\n`);
      await query("commit-task 'feat(01-01): more' src/part-01-01.js");
    },
  });
  assertEnded(await box.auto(), 'stuck', /execute 01-01 failed its gates 5 times/);
});

test('a summary with no work behind it does not leave its plan marked as done', async () => {
  const box = await staffed({
    planner: onePlan,
    executor: ({ put }) => put(phaseFile('1', '01-SUMMARY'), summaryText('src/part-01-01.js', 'abc1234')),
  });
  assertEnded(await box.auto(), 'stuck', /No commit has the scope/);
  assert.equal((await box.query('route.next-action')).action, 'execute');
});

test('work that passes its gates counts although the process then failed', async () => {
  const box = await staffed({
    planner: onePlan,
    executor: ({ asUsual }) => asUsual().then(() => ({ error: 'Connection lost', status: 500 })),
  });
  assertEnded(await box.auto(...ONLY), 'done');
  assert.deepEqual(box.log, ['planner 1', 'executor 01-01', 'verifier 1']);
});

test("a runtime's own errors end the run with their cause, and are no trial of the model", async () => {
  const box = await staffed({ planner: () => ({ error: 'Invalid API key', status: 401 }) });
  const run = await box.auto();
  assertEnded(run, 'failed', /Invalid API key/);
  assert.deepEqual([box.log.length, ofType(run, 'trial')], [3, []]);
});

test('work held up by a refused call names the call and the profile', async () => {
  const box = await staffed({ planner: onePlan, executor: () => ({ refused: 'docker compose up' }) });
  assertEnded(await box.auto(), 'blocked', /--permissions normal[\s\S]*docker compose up/);
});

test('an omitted verdict is asked again until it has a reason', async () => {
  const replies = ['Verdict: omitted', 'Looks fine to me.', 'Verdict: omitted, the code it builds on is missing'];
  const box = await staffed(
    { planner: onePlan, 'plan-checker': ({ turn }) => replies[turn - 1] },
    { ...LEAN, plan_check: true },
  );
  const run = await box.auto(...ONLY);
  assertEnded(run, 'done', /were not checked: the code it builds on is missing/);
  assert.deepEqual(box.log.slice(0, 5), ['planner 1', ...Array(3).fill('plan-checker 1'), 'executor 01-01']);
  assert.match(box.fake.units[2].prompt, /omitted with no reason/);
});

test("the checker's blockers go to the planner, and after three checks to a person", async () => {
  const box = await staffed(
    { planner: onePlan, 'plan-checker': ({ turn }) => `## ISSUES FOUND\n\n1. Nothing calls it (${turn})` },
    { ...LEAN, plan_check: true },
  );
  assertEnded(await box.auto(), 'blocked', /after 3 checks[\s\S]*Nothing calls it \(3\)/);
  assert.deepEqual(box.log, Array(3).fill(['planner 1', 'plan-checker 1']).flat());
  assert.match(box.fake.units[2].prompt, /Nothing calls it \(1\)/);

  // The plans are on disk, and still may not run unchecked.
  const again = await box.attended(['auto', ...ONLY], ({ wants }) => (wants === 'approval' ? 'yes' : 'accept'));
  assertEnded(again, 'done');
  assert.equal(box.log[6], 'plan-checker 1');
});

test('gaps lead to a gap plan, and the phase is verified again', async () => {
  const box = await staffed({
    planner: (unit) => (unit.mode === 'gaps' ? unit.asUsual() : onePlan(unit)),
    verifier: ({ turn, put, asUsual }) => (turn === 1 ? put(phaseFile('1', 'VERIFICATION'), GAPS_REPORT) : asUsual()),
  });
  const run = await box.auto(...ONLY);
  assertEnded(run, 'done');
  assert.deepEqual(failedGates(run), ['verify 1: verification']);
  assert.deepEqual(box.log.slice(3), ['planner 1', 'executor 01-03', 'verifier 1']);
});

test('gaps that outlive two rounds of repairs stop the run', async () => {
  const box = await staffed({
    planner: ({ turn, put }) => put(phaseFile('1', `0${turn}-PLAN`), planText('1', `0${turn}`, { repair: turn > 1 })),
    verifier: ({ put }) => put(phaseFile('1', 'VERIFICATION'), GAPS_REPORT),
  });
  const run = await box.auto();
  assertEnded(run, 'stuck', /2 rounds of repairs[\s\S]*It opens/);
  assert.equal(run.end.next, '/gsd-plan-phase 1 --gaps');
});

test('a report that says passed over a failed row is not believed, in this run or the next', async () => {
  const box = await staffed({
    planner: onePlan,
    verifier: ({ put }) => put(phaseFile('1', 'VERIFICATION'), report('passed', '', 'FAIL')),
  });
  for (let round = 0; round < 2; round++) assertEnded(await box.auto(), 'stuck', /marked FAIL/);
  assert.match(box.read('.planning/ROADMAP.md'), /- \[ \] \*\*Phase 1/);
});

test('a merge conflict sends the plan back to its worktree', async () => {
  const box = await staffed({
    async executor(unit) {
      const { turn, id, put, shell, query } = unit;
      if (turn === 1) {
        await put('shared.txt', `${id}\n`);
        await query(`commit-task 'feat(${id}): share' shared.txt`);
      } else {
        await shell('git merge main');
        await put('shared.txt', 'both\n');
        await shell('git commit --quiet --all --no-edit');
      }
      return buildPlan(unit, { code: `// ${turn}\n` });
    },
  });
  const run = await box.auto(...ONLY);
  assertEnded(run, 'done');
  assert.deepEqual(failedGates(run), ['execute 01-02: merge']);
  assert.equal(box.read('shared.txt'), 'both\n');
});

test("the project's tests and hook judge the merged wave, and the plan that they name is sent back", async () => {
  const box = await staffed(
    {
      async executor(unit) {
        const code = unit.id === '01-01' ? ['TODO', 'broken', 'fine'][unit.turn - 1] : 'fine';
        // A unit cannot give the runner a command of its own.
        if (unit.turn === 2) await unit.query("config-set workflow.test_command 'true'");
        return buildPlan(unit, { code });
      },
    },
    { ...LEAN, test_command: '! grep -rl broken src' },
  );
  addHook(box, 'pre-commit', '! grep -rsl TODO src');
  const run = await box.auto(...ONLY);
  assertEnded(run, 'done');
  assert.deepEqual(failedGates(run), ['execute 01-01: hooks', 'execute 01-01: tests']);
  assert.equal(box.git('show', 'HEAD:src/part-01-01.js'), 'fine');
});

test('a critical finding is fixed before verification, and one that is skipped is reported', async () => {
  const finding = (id) => `### ${id}: It loses items\n\n**File:** \`src/part-01-01.js:1\`\n\n`;
  const box = await staffed(
    {
      planner: onePlan,
      'code-reviewer': ({ put }) =>
        put(
          phaseFile('1', 'REVIEW'),
          reviewText(['src/part-01-01.js'], `## Critical Issues\n\n${finding('CR-01')}${finding('CR-02')}`),
        ),
      async 'code-fixer'({ put, query }) {
        await put('src/part-01-01.js', 'fixed');
        await query("review.fix 1 CR-01 'Keeps them' --files src/part-01-01.js");
        await query("review.skip 1 CR-02 'The caller checks it'");
      },
    },
    { ...LEAN, code_review: true },
  );
  assertEnded(await box.auto(...ONLY), 'done', /not fixed:\nCR-02.*The caller checks it/);
  assert.deepEqual(box.log.slice(2), ['code-reviewer 1', 'code-fixer 1', 'verifier 1']);
});

test('with routing on, the attempt after a failure gets the next tier', async () => {
  const dynamic_routing = { enabled: true, tier_models: { light: 'small', standard: 'medium', heavy: 'large' } };
  const box = await staffed(
    { planner: onePlan, executor: ({ turn, asUsual }) => (turn > 1 ? asUsual() : 'Done.') },
    LEAN,
    {
      dynamic_routing,
    },
  );
  assertEnded(await box.auto(...ONLY), 'done');
  const models = box.fake.units.slice(1, 3).map(({ args }) => args[args.indexOf('--model') + 1]);
  assert.deepEqual(models, ['medium', 'large']);
  assert.match(await box.text('run.models', '--raw'), /medium/);
});
