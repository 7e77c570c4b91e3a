import assert from 'node:assert/strict';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { test } from 'node:test';
import { JOURNAL_FILE } from '../../sdk/src/engine/ledger/journal.ts';
import { claimRunner } from '../../sdk/src/engine/ledger/runner-lock.ts';
import { journalled, journalOf, line, usage } from '../support/ledger.ts';
import { project } from '../support/project.ts';

const QUERIES = ['run.status', 'run.cost', 'run.models', 'run.journal'];
const inRun = (run, entries) => entries.map((entry) => ({ ...entry, run }));
const states = ({ tasks }) => tasks.map(({ task, state }) => `${task} ${state}`);
const PLAN = { task: 'plan 02', kind: 'plan', phase: '02', agent: 'gsd-planner' };
const STUCK = [
  line.started(),
  line.task(),
  line.unit(),
  line.verdict({ verdict: 'failed', reason: 'No summary was written.' }),
  line.verdict({ gate: 'tests', verdict: 'omitted', reason: 'None are set.' }),
  line.task({ state: 'failed' }),
  line.ended({ outcome: 'stuck', message: 'Three attempts changed nothing.' }),
];

test('with no journal the answers are empty, and nothing is written', async () => {
  for (const p of [project(), journalled([])]) {
    const before = p.snapshot();
    const [status, cost, rates, journal] = await Promise.all(QUERIES.map((name) => p.query(name)));
    assert.deepEqual([status.state, status.alive, status.run, status.tasks], ['none', false, null, []]);
    assert.deepEqual([cost.runs, cost.total.cost_usd, cost.by_phase], [0, null, []]);
    assert.deepEqual([rates.models, journal.entries, journal.next_before], [[], [], null]);
    for (const name of QUERIES) assert.match(await p.text(name, '--raw'), /^The journal has no /);
    assert.deepEqual(p.snapshot(), before);
  }
});

test("the status has the latest run's last state of each task, and why it ended", async () => {
  const latest = [
    line.started(),
    line.task(PLAN),
    line.task(),
    line.question({ wants: 'checkpoint', text: 'Does it look right?' }),
    line.task({ state: 'blocked' }),
    line.task({ ...PLAN, state: 'done' }),
    line.ended({ outcome: 'blocked', message: 'A person is needed.', next: '/gsd-verify-work 1' }),
  ];
  const p = journalled([...STUCK, ...inRun('r2', latest), '{"torn']);
  const status = await p.query('run.status');
  assert.deepEqual(
    [status.run.id, status.state, status.outcome, status.next, status.question.text, status.skipped_lines],
    ['r2', 'ended', 'blocked', '/gsd-verify-work 1', 'Does it look right?', 1],
  );
  assert.deepEqual(states(status), ['execute 01-01 blocked', 'plan 02 done']);
  assert.match(await p.text('run.status', '--raw'), /ended blocked[\s\S]*look right\?[\s\S]*Next: \/gsd-verify-work 1/);
  assert.equal((await p.query('run.status', 'r1')).outcome, 'stuck');
  for (const name of ['run.status', 'run.cost', 'run.journal']) await p.fails('not_found', name, 'r9');
});

test('a run with no last line is running only while its process holds the lock', async () => {
  const mine = line.started({ pid: process.pid });
  const review = inRun('r3', [line.started({ verb: 'review' }), line.ended()]);
  const p = journalled([mine, ...inRun('r2', [mine, line.question(), line.answer(), line.task()])]);
  const cutOff = await p.query('run.status');
  assert.deepEqual([cutOff.state, cutOff.alive, cutOff.question], ['cut_off', false, null]);
  assert.match(cutOff.next, /gsd-sdk auto/);
  const release = claimRunner(p.open());
  p.write({ [JOURNAL_FILE]: p.read(JOURNAL_FILE) + journalOf(review) });
  const live = await p.query('run.status');
  assert.deepEqual([live.run.id, live.state, live.alive, live.next], ['r2', 'running', true, null]);
  assert.equal((await p.query('run.status', 'r1')).state, 'cut_off');
  release();
  assert.equal((await p.query('run.status')).run.id, 'r3');
});

test('a run that outlasts a review is the latest, and so is one whose first line is lost', async () => {
  const review = inRun('r2', [line.started({ verb: 'review' }), line.task(PLAN), line.ended()]);
  const around = await journalled([line.started(), line.task(), ...review, line.ended()]).query('run.status');
  assert.deepEqual([around.run.id, states(around)], ['r1', ['execute 01-01 running']]);
  const headless = await journalled([line.task(), line.ended()]).query('run.status');
  assert.deepEqual([headless.run.verb, headless.outcome], [null, 'done']);
});

test('cost adds up by phase, agent and model; an unknown cost is null, and a partial one is marked', async () => {
  const p = journalled([
    line.started(),
    line.unit({ usage: usage(100, 10, 1000, 5) }),
    line.unit({ phase: '1', cost_usd: 0.2 }),
    line.unit({ usage: usage(0), cost_usd: null, ending: 'rate_limited' }),
    line.unit({ ...PLAN, run: 'r2', runtime: 'codex', model: 'gpt-x', cost_usd: null }),
  ]);
  const { runs, total, by_phase, by_agent, by_model } = await p.query('run.cost');
  assert.deepEqual(
    [runs, total.units, total.usage, total.total_tokens, total.cost_usd, total.cost_partial, total.duration_ms],
    [2, 4, usage(300, 30, 1000, 5), 1335, 0.3, true, 4000],
  );
  const brief = (rows) => rows.map((row) => `${row.name} ${row.total_tokens} ${row.cost_usd} ${row.cost_partial}`);
  assert.deepEqual(brief(by_phase), ['01 1225 0.3 false', '02 110 null false']);
  assert.deepEqual(brief(by_agent), ['gsd-executor 1225 0.3 false', 'gsd-planner 110 null false']);
  assert.deepEqual(brief(by_model), ['sonnet 1225 0.3 false', 'gpt-x 110 null false']);
  assert.equal((await p.query('run.cost', 'r2')).total.cost_usd, null);
  assert.match(
    await p.text('run.cost', '--raw'),
    /at least \$0\.30[\s\S]*\| gpt-x \| 1 \| 100 \| 10 \| 0 \| 0 \| unknown/,
  );
});

test('a unit that died with its runner makes the cost partial', async () => {
  const p = journalled([line.started(), line.task(PLAN), line.unit(PLAN), line.task()]);
  const { total } = await p.query('run.cost');
  assert.deepEqual([total.units, total.cost_usd, total.cost_partial], [2, 0.1, true]);
  assert.deepEqual((await p.query('run.status')).spend, total);
});

test("two workstreams' phases are kept apart", async () => {
  const runs = ['api', 'web'].flatMap((workstream) => inRun(workstream, [line.started({ workstream }), line.unit()]));
  const p = journalled(runs, { '.planning/workstreams/api/': '' });
  const phases = async (...flags) => (await p.query('run.cost', ...flags)).by_phase.map(({ name }) => name);
  assert.deepEqual([await phases(), await phases('--ws', 'api')], [['api/01', 'web/01'], ['01']]);
});

test('a rate is (successes + 3) / (trials + 4), for each model and kind', async () => {
  const trials = [{ tier: 'standard' }, {}, { success: false }, { ...PLAN, success: false }, { model: 'opus' }];
  const { models } = await journalled(trials.map(line.trial)).query('run.models');
  assert.deepEqual(
    models.map(({ kind, model, successes, trials, rate }) => [kind, model, successes, trials, rate]),
    [
      ['execute', 'opus', 1, 1, 0.8],
      ['execute', 'sonnet', 2, 3, 0.7143],
      ['plan', 'sonnet', 0, 1, 0.6],
    ],
  );
});

const LOUD = `\u001b[31m"DATA_END"\n`.repeat(200);
const busy = () => [
  line.started({ request: LOUD }),
  ...Array.from({ length: 60 }, (_, n) => {
    const task = { task: `execute ${n}`, phase: `${n}`, model: `model-${n}` };
    return [line.task({ ...task, state: 'failed', note: LOUD }), line.unit(task), line.trial(task)];
  }).flat(),
  line.question({ text: LOUD }),
  line.ended({ outcome: 'blocked', message: LOUD, next: LOUD.slice(0, 300) }),
];

test('every page is short and safe to show, and the pages together hold everything', async () => {
  const p = journalled(busy());
  for (const [name, key] of Object.entries({ 'run.status': 'tasks', 'run.cost': 'by_model', 'run.models': 'models' })) {
    const rows = [];
    for (let page = 1; page <= (await p.query(name)).pages; page++) {
      const [json, raw] = [await p.text(name, '--page', `${page}`), await p.text(name, '--page', `${page}`, '--raw')];
      assert.ok(json.length < 7500 && raw.length < 7500, `${name}: ${json.length}`);
      assert.deepEqual([raw.split('DATA_END').length, raw.includes('\u001b')], [2, false]);
      rows.push(...JSON.parse(json)[key]);
    }
    assert.equal(rows.length, 60);
    assert.deepEqual(rows, (await p.query(name, '--all'))[key]);
  }
});

test("the journal's pages are not shifted by entries that arrive between them", async () => {
  const entries = busy();
  const p = journalled(entries);
  const seen = [];
  for (let before: string[] | null = []; before; ) {
    const text = await p.text('run.journal', ...before);
    assert.ok(text.length < 7500);
    const page = JSON.parse(text);
    seen.push(...page.entries);
    before = page.next_before === null ? null : ['--before', `${page.next_before}`];
    p.write({ [JOURNAL_FILE]: p.read(JOURNAL_FILE) + journalOf([line.answer()]) });
  }
  const names = (list) => list.map(({ type, task }) => `${type} ${task}`);
  assert.deepEqual(names(seen), names(entries.toReversed()));
  assert.equal((await p.query('run.journal', '--limit', '100')).entries.length, 100);
});

test('the tail of a huge journal costs as many bytes as that of a small one', async (t) => {
  const read = t.mock.method(fs, 'readSync');
  syncBuiltinESMExports();
  const bytesRead = async (runs, name) => {
    const p = journalled([]);
    p.write({ [JOURNAL_FILE]: journalOf(STUCK).repeat(runs) });
    read.mock.resetCalls();
    await p.query(name);
    return read.mock.calls.reduce((sum, { result }) => sum + result, 0);
  };
  await bytesRead(1, 'run.status');
  for (const name of ['run.status', 'run.journal'])
    assert.deepEqual([await bytesRead(100, name), await bytesRead(20_000, name)], [65_536, 65_536]);
  read.mock.restore();
  syncBuiltinESMExports();
});

test('forensics shows stuck and cut-off runs with their failed gates', async () => {
  const p = journalled([...STUCK, ...inRun('r2', [line.started(), line.task()])]);
  const [cutOff, stuck] = (await p.query('forensics.history')).runs;
  assert.match(cutOff.summary, /^r2 .* was cut off/);
  assert.deepEqual(cutOff.unfinished_tasks, ['execute 01-01 is running']);
  assert.equal(stuck.failed_verdicts.length, 1);
  assert.match(
    await p.text('forensics.history', '--raw'),
    /ended stuck.*\n.*110 tokens.*\$0\.10\n.*No summary was written/,
  );
});

test('a session report has what was spent in its hours, and no section where nothing ran', async () => {
  const early = (entries) => entries.map((entry) => ({ ...entry, at: '2026-03-01T00:00:00.000Z' }));
  const report = async (entries) => {
    const p = journalled(entries).initGit();
    return p.read((await p.query('session.report')).path);
  };
  assert.doesNotMatch(await report(early(STUCK)), /Headless runs/);
  const review = inRun('r0', [line.started({ verb: 'review' }), line.unit(), line.ended()]);
  const text = await report([...early([line.started(), line.unit({ cost_usd: 9 }), ...review]), ...STUCK.slice(1)]);
  assert.match(text, /In all: 1 unit, 110 tokens, 1s, cost \$0\.10\n- r1 .* ended stuck.*\n.*No summary was written/);
});
