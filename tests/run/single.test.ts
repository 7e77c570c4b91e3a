import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fakeRuntime, startRunner } from '../support/fake-runtime.ts';
import { runNode, SDK } from '../support/processes.ts';
import { project } from '../support/project.ts';
import { assertEnded, failedGates, ofType, staffed } from '../support/runner.ts';
import { briefed, PLANNING_FILES, phaseFile, planText } from '../support/scripted-team.ts';

test("run gives a command its arguments, and judges it by that command's gates", async () => {
  const box = await staffed({
    'plan-phase': ({ turn, put }) => (turn > 1 ? put(phaseFile('1', '01-PLAN'), planText('1', '01')) : 'All planned.'),
  });
  const idle = await box.sdk(['run', '/gsd-plan-phase 1 --skip-research']);
  assertEnded(idle, 'failed', /plan-phase 1 is not done/);
  assert.deepEqual(failedGates(idle), ['plan-phase 1: artifact']);
  assert.match(box.fake.units[0].prompt, /init\.plan-phase[\s\S]*1 --skip-research$/);

  const run = await box.sdk(['run', 'plan-phase', '1']);
  assertEnded(run, 'done');
  assert.equal(run.end.next, '/gsd-execute-phase 1');
});

test('artifacts from before do not make a failed process a success', async () => {
  const box = await staffed({ 'plan-phase': () => ({ error: 'Invalid API key', status: 401 }) });
  box.write({ [phaseFile('1', '01-PLAN')]: planText('1', '01') });
  assertEnded(await box.sdk(['run', '/gsd-plan-phase 1']), 'failed', /Invalid API key/);
  assert.equal(box.log.length, 1);
});

test('a task is sent as typed, and the result says that nothing was checked', async () => {
  const box = await staffed({ task: ({ turn }) => (turn > 1 ? { refused: 'rm -r src' } : 'Two phases.') });
  const { code, stdout } = await runNode(box, [
    SDK,
    'run',
    'review the roadmap',
    '--output',
    'json',
    '--model',
    'small',
  ]);
  const result = JSON.parse(stdout);
  assert.deepEqual([code, result.outcome, result.reply, result.cost_usd], [0, 'done', 'Two phases.', 0.01]);
  assert.match(result.message, /no artifact to check/);
  const [{ prompt, args }] = box.fake.units;
  assert.match(prompt, /# Your task\n\nreview the roadmap$/);
  assert.equal(args[args.indexOf('--model') + 1], 'small');
  assertEnded(await box.sdk(['run', 'tidy up']), 'blocked', /rm -r src/);
});

test("a task's question is put to the user, and asked again with the answer", async () => {
  const box = await staffed({ task: ({ turn }) => (turn > 1 ? 'Renamed.' : 'I looked.\n\nQUESTION: Which name?') });
  const run = await box.attended(['run', 'rename the project'], () => 'Pantry');
  assertEnded(run, 'done');
  assert.equal(ofType(run, 'question')[0].text, 'Which name?');
  assert.match(box.fake.units[1].prompt, /answered: Pantry/);
});

test('text output shows the progress and the reply, with nothing that a terminal would obey', async () => {
  const box = await staffed({ task: ({ shell }) => shell('git status').then(() => 'All\u001b[2J clean.\nReally.') });
  const { stdout } = await runNode(box, [SDK, 'run', 'look around']);
  assert.match(
    stdout,
    /task +running\n.*> Bash git status\n\nAll clean\.\nReally\.\n[\s\S]*\nDone \(.*100 tokens, \$0\.01\)/,
  );
});

test('a key reaches the unit, and neither the output nor the journal', async () => {
  const key = 'plain-words-no-shape-1234';
  const box = await staffed({ task: ({ env }) => `QUESTION: Is ${env.ANTHROPIC_API_KEY} right?` });
  const run = await box.sdk(['run', `check ${key}`], { env: { ANTHROPIC_API_KEY: key } });
  assertEnded(run, 'blocked');
  assert.equal(box.fake.units[0].env.ANTHROPIC_API_KEY, key);
  assert.doesNotMatch(JSON.stringify(run.events) + box.read('.planning/.runtime/runs/journal.jsonl'), /no-shape/);
});

test('a task outside a project leaves no .planning behind', async () => {
  const box = project();
  await fakeRuntime(box, () => 'Hello.');
  assertEnded(await startRunner(box, ['run', 'say hello']).ended, 'done');
  assert.deepEqual(box.snapshot(), {});
});

test('init starts a project from a file, and carries on where its first attempt stopped', async () => {
  const box = project({ 'brief.md': 'A list of what is in the pantry.' });
  const fake = await fakeRuntime(box, async (unit) => {
    const { '.planning/PROJECT.md': first, ...rest } = PLANNING_FILES;
    if (fake.units.length === 1) return box.write({ '.planning/PROJECT.md': first });
    box.write(rest);
    await briefed(unit).query('roadmap.adopt --commit');
  });
  const run = await startRunner(box, ['init', '@brief.md']).ended;
  assertEnded(run, 'done');
  assert.match(
    fake.units[0].prompt,
    /init\.new-project[\s\S]*--auto[\s\S]*DATA_START\nA list of what is in the pantry/,
  );
  assert.match(fake.units[1].prompt, /cut short[\s\S]*ROADMAP\.md was not written/);
  assert.match(box.git('log', '--format=%s'), /set the roadmap/);
  const again = await startRunner(box, ['init', 'Something else', '--json-errors']).ended;
  assert.equal(JSON.parse(again.stderr).reason, 'already_exists');
});

test('--dry-run says what would run, and neither starts nor writes anything', async () => {
  const box = await staffed();
  const before = box.snapshot();
  const { stdout } = await box.cli('auto', '--dry-run', '--to', '2', '--model', 'small', '--output', 'json');
  const { phases, first, command_line } = JSON.parse(stdout);
  assert.deepEqual(
    phases.map(({ phase, steps }) => `${phase}: ${steps}`),
    [1, 2].map((n) => `${n}: plan,execute,verify,complete`),
  );
  assert.match(first, /^plan: Phase 1/);
  assert.match(command_line.join(' '), /claude .*--model small/);
  assert.match((await box.cli('run', '/gsd-quick fix it', '--dry-run')).stdout, /the command quick fix it/);
  assert.deepEqual([box.snapshot(), box.log], [before, []]);
});

test('what cannot work is refused before anything starts', async () => {
  const box = await staffed();
  const before = box.snapshot();
  for (const [reason, ...argv] of [
    ['sdk_missing_arg', 'run'],
    ['prompt_not_found', 'run', '/gsd-plan-fase 1'],
    ['phase_not_found', 'run', '/gsd-plan-phase 7'],
    ['phase_not_found', 'run', '/gsd-execute-phase --wave 1 --gaps-only 7'],
    ['usage', 'run', 'x', '--control', 'yolo'],
    ['usage', 'run', 'x', '--max-budget', 'lots'],
    ['usage', 'run', 'x', '--max-budget', '0'],
    ['usage', 'run', 'x', '--timeout', 'soon'],
    ['usage', 'run', 'x', '--timeout', '9999h'],
    ['runtime_unavailable', 'run', 'x', '--runtime', 'codex'],
    ['usage', 'auto', '--permissions', 'restricted'],
    ['usage', 'auto', '--only', '1', '--to', '2'],
    ['usage', 'auto', '--from', '2', '--to', '1'],
    ['phase_not_found', 'auto', '--only', '9'],
    ['file_not_found', 'init', '@absent.md'],
    ['summary_no_planning', 'auto', '--cwd', box.home],
  ]) {
    const { code, stdout, stderr } = await box.cli('--json-errors', ...argv);
    assert.deepEqual([code, stdout, JSON.parse(stderr || '{}').reason], [1, '', reason], argv.join(' '));
  }
  assert.deepEqual([box.snapshot(), box.log], [before, []]);
});
