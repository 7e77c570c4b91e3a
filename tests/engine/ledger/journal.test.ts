import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { appendEntry, entriesFromEnd, JOURNAL_FILE, readEntries } from '../../../sdk/src/engine/ledger/journal.ts';
import { activeRunner, claimRunner } from '../../../sdk/src/engine/ledger/runner-lock.ts';
import { journalled, journalOf, line } from '../../support/ledger.ts';
import { REPO } from '../../support/sandbox.ts';

const LOCK = '.planning/.runtime/runs/runner.lock';

const program = (p, body) => [
  '--import=tsx',
  '--input-type=module',
  '--eval',
  `import { appendEntry } from './sdk/src/engine/ledger/journal.ts';
   import { claimRunner } from './sdk/src/engine/ledger/runner-lock.ts';
   import { findProject } from './sdk/src/project/open.ts';
   const project = findProject(${JSON.stringify({ cwd: p.root, home: p.home, env: {} })});
   ${body}`,
];

test('entries come back in both orders, and git ignores them', () => {
  const p = journalled([]).initGit();
  const entries = [line.started(), line.task({ note: 'two\nlines, é and 🙂' }), line.unit(), line.ended()];
  assert.deepEqual([...readEntries(p.open()), ...entriesFromEnd(p.open())], []);
  for (const entry of entries) appendEntry(p.open(), entry);
  assert.deepEqual([...readEntries(p.open())], entries);
  assert.deepEqual([...entriesFromEnd(p.open())], entries.toReversed());
  assert.equal(p.git('status', '--porcelain'), '');
});

test('a torn last line costs only itself', () => {
  const p = journalled([]);
  p.write({ [JOURNAL_FILE]: journalOf([line.started(), line.task()]).slice(0, -20) });
  appendEntry(p.open(), line.ended());
  const reading = readEntries(p.open());
  assert.deepEqual([...reading], [line.started(), line.ended()]);
  assert.equal(reading.skipped, 1);
});

test('foreign and ill-typed lines are passed over and counted, and blank ones are not counted', () => {
  const bad = [
    'null',
    '[]',
    '\0\0\0',
    'x'.repeat(1_100_000),
    line.task({ type: 'constructor' }),
    line.task({ at: 'yesterday' }),
    line.started({ pid: -1 }),
    line.unit({ cost_usd: '1' }),
    line.unit({ usage: { input_tokens: 1 } }),
    line.unit({ duration_ms: -5 }),
  ];
  const p = journalled([`\ufeff${JSON.stringify(line.started())}\r`, '', ...bad, '\r', line.task({ later_key: 1 })]);
  for (const reading of [readEntries(p.open()), entriesFromEnd(p.open())]) {
    assert.deepEqual([...reading].map(({ type }) => type).sort(), ['run_started', 'task']);
    assert.equal(reading.skipped, bad.length);
  }
});

test('reading from the end mirrors reading from the start, wherever the chunks fall', () => {
  const p = journalled([]);
  const sizes = fc.array(fc.oneof(fc.nat(40), fc.integer({ min: 21_700, max: 21_850 }), fc.nat(60_000)));
  fc.assert(
    fc.property(sizes, fc.boolean(), (lengths, closed) => {
      const entries = lengths.map((length) => line.task({ note: '語'.repeat(length) }));
      p.write({ [JOURNAL_FILE]: journalOf(entries).slice(0, closed ? undefined : -1) });
      assert.deepEqual([...entriesFromEnd(p.open())], entries.toReversed());
    }),
    { numRuns: 60 },
  );
});

test('a line is bounded, whatever the entry holds', () => {
  const p = journalled([]);
  const long = '\u0001'.repeat(200_000);
  appendEntry(p.open(), line.ended({ message: long, next: long, run: long }));
  assert.ok(p.bytes(JOURNAL_FILE).length < 64 * 1024);
  assert.equal([...readEntries(p.open())][0].message.length, 4000);
});

test('two processes that write at once lose nothing', async () => {
  const p = journalled([line.started()]);
  const writer = (run) =>
    program(
      p,
      `for (let n = 0; n < 1500; n++) appendEntry(project, ${JSON.stringify(line.task({ run, note: 'x'.repeat(3000) }))});`,
    );
  await Promise.all(['a', 'b'].map((run) => promisify(execFile)(process.execPath, writer(run), { cwd: REPO })));
  const reading = readEntries(p.open());
  assert.deepEqual([[...reading].length, reading.skipped], [3001, 0]);
});

test('a journal that is a folder, or leads out of the project, is refused', () => {
  const folder = journalled([], { [`${JOURNAL_FILE}/`]: '' });
  assert.throws(() => readEntries(folder.open()), { reason: 'not_a_file' });
  const linked = journalled([], { '.planning/.runtime/': '' });
  symlinkSync(linked.home, join(linked.root, '.planning/.runtime/runs'));
  assert.throws(() => appendEntry(linked.open(), line.task()), { reason: 'path_outside_project' });
});

test('a live runner keeps the project however old its lock is, and a dead one does not', async () => {
  const p = journalled([]);
  const holder = spawn(process.execPath, program(p, 'claimRunner(project); console.log(); process.stdin.resume();'), {
    cwd: REPO,
  });
  try {
    await once(holder.stdout, 'data');
    utimesSync(join(p.root, LOCK), 0, 0);
    assert.deepEqual(activeRunner(p.open()), { pid: holder.pid });
    assert.throws(() => claimRunner(p.open()), { reason: 'runner_active', message: new RegExp(`${holder.pid}`) });
  } finally {
    holder.kill('SIGKILL');
  }
  await once(holder, 'exit');
  assert.equal(activeRunner(p.open()), undefined);
  const release = claimRunner(p.open());
  assert.deepEqual(activeRunner(p.open()), { pid: process.pid });
  release();
  assert.equal(p.exists(LOCK), false);
});

test('a later process with the id of a dead runner is not taken for it', { skip: process.platform !== 'linux' }, () => {
  const p = journalled([]);
  const release = claimRunner(p.open());
  p.write({ [LOCK]: p.read(LOCK).replace(/\d+\n$/, '1\n') });
  assert.equal(activeRunner(p.open()), undefined);
  release();
});

test('a runner keeps its lock fresh for those in another sandbox', (t) => {
  t.mock.timers.enable({ apis: ['setInterval'] });
  const p = journalled([]);
  const release = claimRunner(p.open());
  p.write({ [LOCK]: '7\nanother machine\n' });
  utimesSync(join(p.root, LOCK), 0, 0);
  assert.equal(activeRunner(p.open()), undefined);
  t.mock.timers.tick(20_000);
  assert.deepEqual(activeRunner(p.open()), { pid: 7 });
  release();
});
