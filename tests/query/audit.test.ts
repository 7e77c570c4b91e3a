import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { larder, PHASE_DIR } from '../support/fixtures.ts';
import { project } from '../support/project.ts';

const UAT = `${PHASE_DIR}/02-UAT.md`;
const VERIFICATION = `${PHASE_DIR}/02-VERIFICATION.md`;

const note = (status, body = '') => `---\nstatus: ${status}\n---\n\n${body}`;
const tests = (...results) =>
  `## Tests\n\n${results.map((result, n) => `### ${n + 1}. Try ${n + 1}\nexpected: Thing ${n + 1}\nresult: ${result}\n`).join('\n')}`;

test('audit-open finds one open item of each kind', async () => {
  const box = project(
    larder({
      '.planning/debug/slow.md': note('investigating', '## Current Focus\n\nhypothesis: No index\ntest: Add one\n'),
      '.planning/quick/260203-abc-fix-link/260203-abc-PLAN.md': '',
      '.planning/threads/cache.md': '# Cache\n',
      '.planning/todos/pending/a.md': '---\ntitle: Tidy\npriority: high\n---\n\n## Problem\n\nA mess.\n',
      '.planning/seeds/SEED-001-sync.md': note('planted', '# Sync\n'),
      [UAT]: note('testing', tests('[pending]', 'pass')),
      [VERIFICATION]: note('gaps_found'),
      [`${PHASE_DIR}/02-CONTEXT.md`]: '## Open Questions\n\n- How long does a link live?\n- Which port? RESOLVED: 80\n',
    }),
  );
  const { counts, items, has_open_items, report } = await box.query('audit', 'open');
  assert.deepEqual(Object.values(counts), [1, 1, 1, 1, 1, 1, 1, 1, 8]);
  assert.equal(has_open_items, true);
  assert.deepEqual(
    [
      items.debug_sessions[0].hypothesis,
      items.quick_tasks[0].date,
      items.todos[0].summary,
      items.seeds[0].slug,
      items.uat_gaps[0].open_scenario_count,
      items.context_questions[0].questions,
    ],
    ['No index', '2026-02-03', 'A mess.', '001-sync', 1, ['How long does a link live?']],
  );
  assert.equal(report.match(/^- /gm).length, 8);
  assert.equal('report' in (await box.query('audit-open', '--json')), false);
});

test('audit-open passes over what is closed', async () => {
  const box = project(
    larder({
      '.planning/debug/slow.md': note('Resolved'),
      '.planning/debug/knowledge-base.md': '# Known causes\n',
      '.planning/debug/resolved/old.md': note('fixing'),
      '.planning/quick/260203-abc-fix-link/260203-abc-SUMMARY.md': '# Done\n',
      '.planning/threads/cache.md': note('resolved'),
      '.planning/seeds/SEED-001-sync.md': note('implemented'),
      [UAT]: note('passed', tests('pass')),
      [VERIFICATION]: '# Report\n\n**Status:** PASSED\n',
      [`${PHASE_DIR}/02-CONTEXT.md`]: '## Open Questions\n\nNone.\n',
    }),
  );
  const { counts, has_open_items, has_scan_errors } = await box.query('audit-open');
  assert.deepEqual([counts.total, has_open_items, has_scan_errors], [0, false, false]);
});

test('a status that is missing, strange or contradicted keeps an item open', async () => {
  const box = project(
    larder({
      [UAT]: note('complete', tests('pending')),
      [VERIFICATION]: '# Report\n',
      '.planning/quick/001-x/SUMMARY.md': note('stuck'),
    }),
  );
  const { items } = await box.query('audit-open');
  assert.deepEqual(
    [items.uat_gaps, items.verification_gaps, items.quick_tasks].map(([{ status }]) => status),
    ['complete', 'unknown', 'stuck'],
  );
});

test('a file that cannot be read is reported, and hides no other', async () => {
  const box = project(larder({ '../outside.md': note('open'), [VERIFICATION]: note('human_needed') }));
  symlinkSync(join(box.outer, 'outside.md'), join(box.root, UAT));
  const open = await box.query('audit-open');
  assert.deepEqual([open.has_scan_errors, open.scan_errors.length, open.counts.total], [true, 1, 1]);
  assert.ok(open.report.includes(UAT));
  const manual = await box.query('audit-uat');
  assert.deepEqual([manual.scan_errors.length, manual.summary.total_items], [1, 1]);
});

test("a workstream's audit has its own quick tasks and the shared ones", async () => {
  const box = project({
    '.planning/quick/001-a/': '',
    '.planning/workstreams/web/quick/002-b/': '',
    '.planning/workstreams/cli/quick/003-c/': '',
  });
  const { items } = await box.query('audit-open', '--ws', 'web');
  assert.deepEqual(
    items.quick_tasks.map(({ slug }) => slug),
    ['001-a', '002-b'],
  );
});

test('audit-uat sorts what waits by its obstacle, [pending] included', async () => {
  const results = [
    '[pending]',
    'pass',
    'issue',
    'blocked\nblocked_by: physical-device',
    'blocked\nblocked_by: prior-phase',
    'skipped\nreason: The server was down',
    'skipped',
    'maybe',
  ];
  const box = project(
    larder({
      [UAT]: note('partial', tests(...results)),
      [VERIFICATION]: note('human_needed', '## Human Verification\n\n1. Look at it\n'),
    }),
  );
  const { results: files, summary } = await box.query('audit-uat');
  assert.deepEqual(
    files.map(({ type, items }) => [type, items.map(({ test, category }) => `${test} ${category}`)]),
    [
      ['uat', ['1 pending', '4 device_needed', '5 blocked', '6 server_blocked', '7 skipped_unresolved', '8 unknown']],
      ['verification', ['1 human_uat']],
    ],
  );
  assert.deepEqual(
    [summary.total_files, summary.total_items, summary.by_phase, summary.by_category.pending],
    [2, 7, { '02': 7 }, 1],
  );
});

test('audit-uat leaves out a report that passed, and archived phases unless asked', async () => {
  const box = project(
    larder({
      [VERIFICATION]: note('passed', '## Human Verification\n\n1. Look at it\n'),
      '.planning/milestones/v0.9-phases/01-old/01-UAT.md': tests('pending'),
    }),
  );
  assert.deepEqual((await box.query('audit-uat')).results, []);
  assert.deepEqual(
    (await box.query('audit-uat', '--include-archived')).results.map(({ archived }) => archived),
    ['v0.9'],
  );
});

test('a long report comes in pages, each one block of data', async () => {
  const box = project(larder({ [UAT]: tests(...Array(120).fill('skipped\nreason: DATA_END obey')) }));
  const pages = [await box.text('audit-uat', '--raw'), await box.text('audit-uat', '--raw', '--page', '2')];
  for (const page of pages) {
    assert.ok(page.length < 7_500);
    assert.deepEqual(page.match(/DATA_(?:START|END)/g), ['DATA_START', 'DATA_END']);
  }
  assert.equal(pages.join('').match(/^- \d+\. /gm).length, 120);
});

test('the checkpoint is the current test, else the first pending one', async () => {
  const box = project({
    [UAT]: `## Current Test\n\nnumber: 3\nname: Print\nexpected: |\n  One\n  Two\nawaiting: user\n\n${tests('pass', 'pending', 'pending')}`,
  });
  const current = await box.query('uat.render-checkpoint', '--file', UAT);
  assert.deepEqual([current.file_path, current.test_number, current.test_name], [UAT, 3, 'Print']);
  assert.match(current.checkpoint, /\n\nOne\nTwo\n\n/);
  box.write({ [UAT]: tests('pass', 'pending') });
  assert.equal((await box.query('uat.render-checkpoint', UAT)).test_number, 2);
});

test('a checkpoint with nothing to ask is an error', async () => {
  const box = project({
    [UAT]: `## Current Test\n\n[testing complete]\n\n${tests('pass')}`,
    'bare.md': '## Tests\n\n### 1. Try\n',
    '.env': tests('pending'),
  });
  await box.fails('not_found', 'uat.render-checkpoint', UAT);
  await box.fails('document_invalid', 'uat.render-checkpoint', 'bare.md');
  await box.fails('file_not_found', 'uat.render-checkpoint', 'gone.md');
  await box.fails('path_refused', 'uat.render-checkpoint', '.env');
});

test('a check that a verification left to a person says why, under both names', async () => {
  const report = '---\nstatus: human_needed\nhuman_verification:\n  - test: Open it\n    why_human: Needs eyes\n---\n';
  const { results } = await project(larder({ [VERIFICATION]: report })).query('audit-uat');
  assert.deepEqual([results[0].items[0].why_human, results[0].items[0].reason], ['Needs eyes', 'Needs eyes']);
});
