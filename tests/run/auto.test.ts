import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertEnded, deferred, failedGates, ofType, staffed, statesOf } from '../support/runner.ts';

test('auto takes two phases from the roadmap to verified, a fresh process for each unit', async () => {
  const together = deferred();
  const places = [];
  const box = await staffed(
    {
      // Neither plan of the first wave can end before the other has begun.
      async executor({ id, cwd, asUsual }) {
        if (id.startsWith('01') && places.push(cwd) === 2) together.resolve();
        await together.promise;
        return asUsual();
      },
    },
    { research: true },
  );
  box.git('init', '--quiet', '--bare', '../origin.git');
  box.git('remote', 'add', 'origin', '../origin.git');
  const run = await box.auto();
  assertEnded(run, 'done', /Completed phases 1, 2/);
  assert.equal(run.end.next, '/gsd-audit-milestone v1.0');
  assert.match(
    run.end.message,
    /made for you are in .*01-CONTEXT\.md[\s\S]*test_command is not set[\s\S]*git log --stat \w{7}/,
  );
  for (const { prompt } of box.fake.units) assert.match(prompt, /The shell takes only/);

  const roles = (...plans) => [
    'discuss-phase',
    'phase-researcher',
    'planner',
    'plan-checker',
    ...plans,
    'code-reviewer',
    'verifier',
  ];
  assert.deepEqual(
    box.log.map((name) => name.split(' ')[0]),
    [...roles('executor', 'executor'), ...roles('executor')],
  );
  assert.equal(new Set(box.fake.units.map(({ pid }) => pid)).size, box.log.length);
  assert.deepEqual(
    places.sort(),
    ['01-01', '01-02'].map((id) => `${box.root}/.gsd/worktrees/${id}`),
  );
  assert.deepEqual(statesOf(run, 'execute 01-01'), ['todo', 'running', 'verifying', 'reviewing', 'done']);
  assert.deepEqual(failedGates(run), []);

  assert.equal(box.git('status', '--porcelain'), '');
  assert.equal(box.git('worktree', 'list').split('\n').length, 1);
  assert.equal(box.git('ls-files', 'src'), 'src/part-01-01.js\nsrc/part-01-02.js\nsrc/part-02-01.js');
  assert.equal(box.git('ls-remote', 'origin'), '');
  assert.equal(box.read('.planning/REQUIREMENTS.md').match(/^- \[x\]/gm).length, 2);
  assert.deepEqual((await box.query('state.validate')).warnings, []);
  const journal = box
    .read('.planning/.runtime/runs/journal.jsonl')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  assert.deepEqual(
    journal,
    run.events.filter(({ type }) => type !== 'activity'),
  );
  const [unit] = ofType(run, 'unit');
  assert.deepEqual([unit.model, unit.cost_usd, unit.usage.input_tokens], ['fake', 0.01, 90]);

  assertEnded(await box.auto(), 'done', /Nothing was left/);
  assert.equal(box.log.length, 15);
});
