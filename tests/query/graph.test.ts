import assert from 'node:assert/strict';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { CONTEXT, larder, PHASE_DIR, plan, REQUIREMENTS } from '../support/fixtures.ts';
import { NOW, project } from '../support/project.ts';

const PLAN = `${PHASE_DIR}/02-01-PLAN.md`;
const SUMMARY = `${PHASE_DIR}/02-01-SUMMARY.md`;
const REPORT = `${PHASE_DIR}/02-VERIFICATION.md`;
const STORED = '.planning/graphs/project-graph.json';

const planned = (more = {}) => project(larder({ [PLAN]: plan({ action: 'Mint tokens, as D-01 says.' }), ...more }));
const report = (status, ...rows) =>
  `---\nstatus: ${status}\n---\n\n| Requirement | Status | Evidence |\n|---|---|---|\n${rows.map((row) => `| ${row} |\n`).join('')}`;
const lineAt = (box, { file, line }) => box.read(file).split('\n')[line - 1];

function commit(box, subject, files) {
  box.write(files);
  box.git('add', '--all');
  box.git('commit', '--quiet', '--message', subject);
  return box.git('rev-parse', 'HEAD').slice(0, 10);
}

const phasesOf = async (box, ...words) => (await box.query('trace', ...words)).traces.flatMap(({ phases }) => phases);
const hashesOf = (phase) => phase.plans.flatMap(({ commits }) => commits.map(({ hash }) => hash));

test('a requirement is traced to its plan, its commits and its verdict, with no build', async () => {
  const box = planned();
  box.initGit();
  const scoped = commit(box, 'feat(02-01): mint links for SHARE-01', { 'src/part-01.js': '1' });
  const recorded = commit(box, 'Tidy the links', { 'src/other.js': '1' });
  commit(box, 'feat(02-02): another plan', { 'src/part-02.js': '1' });
  commit(box, 'docs(02-01): summary', {
    [SUMMARY]: `---\nrequirements-completed: [SHARE-01]\n---\n\n## Task Commits\n\n1. Tidy - \`${recorded.slice(0, 7)}\`\n2. Squashed - \`abc1234\`\n`,
    [REPORT]: report('passed', 'SHARE-01 | ✓ SATISFIED | links.js'),
  });
  const before = box.snapshot();
  const { traces, rendered } = await box.query('trace', 'share-01');
  assert.deepEqual(box.snapshot(), before);
  const [{ defined_at, phases }] = traces;
  const [{ plans, verdict, verdict_at, assigned_at }] = phases;
  assert.deepEqual([traces.length, phases.length, plans.length, verdict], [1, 1, 1, 'verified']);
  for (const place of [defined_at, assigned_at, plans[0].promised_at, plans[0].reported_at, verdict_at])
    assert.match(lineAt(box, place), /SHARE-01/);
  assert.deepEqual(
    plans[0].commits.map(({ hash, status, cites }) => [hash, status, cites]),
    [
      ['abc1234', 'not_in_history', false],
      [scoped, 'in_history', true],
      [recorded, 'in_history', false],
    ],
  );
  assert.ok(rendered.includes(`${REPORT}:7`));

  assert.deepEqual((await phasesOf(box, './src/part-01.js')).map(hashesOf), [[], [scoped]]);
  const [unlisted] = await phasesOf(box, 'other.js');
  assert.deepEqual([unlisted.plans[0].promised_at, hashesOf(unlisted)], [null, [recorded]]);

  box.git('revert', '--no-edit', scoped);
  assert.equal((await phasesOf(box, 'src/part-01.js', '--phase', '2'))[0].plans[0].commits[0].status, 'reverted');
});

test("only a report's word on the thing itself counts as verified", async () => {
  for (const [text, verdict] of [
    [undefined, 'unverified'],
    [report('passed', 'SHARE-02 | SATISFIED | unlike SHARE-01'), 'phase_passed'],
    [report('gaps_found', 'SHARE-02 | BLOCKED | -'), 'phase_has_gaps'],
    [report('gaps_found', 'SHARE-01 | SATISFIED | -'), 'verified'],
    [report('gaps_found', 'SHARE-01 | SATISFIED | -', 'SHARE-01 | ✗ NOT SATISFIED | -'), 'failed'],
    [report('human_needed', 'SHARE-01 | ? NEEDS HUMAN | -'), 'awaiting_person'],
  ])
    assert.equal((await phasesOf(planned(text ? { [REPORT]: text } : {}), 'SHARE-01'))[0].verdict, verdict, text);
});

test('a decision id is grouped by phase, and cited by the rule of the gates', async () => {
  const old = '.planning/milestones/v0.9-phases/02-import';
  const box = planned({
    [`${old}/02-CONTEXT.md`]: '<decisions>\n- **D-01:** Every import keeps the original file untouched\n</decisions>\n',
    [`${old}/02-01-PLAN.md`]: plan({ requirements: '', action: 'Every import keeps the original file as it is.' }),
    [`${PHASE_DIR}/02-02-PLAN.md`]: plan({ number: '02', body: '<!-- D-01 -->\n\n## Out of scope\n\nD-02\n' }),
  });
  const found = (phases) =>
    phases.map(({ archived, plans }) => [archived, plans.map((each) => each.promised_at.match)]);
  const both = [
    ['v0.9', ['phrase']],
    [null, ['id']],
  ];
  assert.deepEqual(found(await phasesOf(box, 'D-01')), both);
  assert.deepEqual(found(await phasesOf(box, 'D-01', '--phase', '2')), both);
  assert.deepEqual(found(await phasesOf(box, 'D-01', '--phase', '02-sharing')), [both[1]]);
  assert.deepEqual(found(await phasesOf(box, 'D-02')), [[null, []]]);
  assert.equal((await box.query('trace', 'D-01', '--phase', '1')).found, false);
  await box.fails('phase_not_found', 'trace', 'D-01', '--phase', '20');
});

test('when numbers and ids restart, each milestone keeps its own commits and requirements', async () => {
  const [live, archive] = ['.planning/phases/02-import', '.planning/milestones/v0.9-phases'];
  const box = project({ [`${live}/02-01-PLAN.md`]: plan() });
  box.initGit();
  const early = commit(box, 'feat(02-01): import', { 'src/part-01.js': '1' });
  mkdirSync(join(box.root, archive), { recursive: true });
  box.git('mv', live, archive);
  commit(box, 'Start again', {
    ...larder({ [PLAN]: plan() }),
    '.planning/milestones/v0.9-REQUIREMENTS.md': '- [x] **SHARE-01**: An older meaning\n',
  });
  const late = commit(box, 'feat(02-01): share', { 'src/part-01.js': '2' });
  const { traces } = await box.query('trace', 'SHARE-01');
  assert.deepEqual(
    traces.map(({ milestone, phases }) => [milestone, phases.map(hashesOf)]),
    [
      [null, [[late]]],
      ['v0.9', [[early]]],
    ],
  );
});

test('a project below the root of its repository is traced by its own paths', async () => {
  const files = Object.entries(larder({ [PLAN]: plan() })).map(([path, text]) => [`app/${path}`, text]);
  const box = project(Object.fromEntries(files));
  box.initGit();
  const own = commit(box, 'feat(02-01): links', { 'app/src/part-01.js': '1' });
  commit(box, "feat(02-01): another project's plan", { 'lib/src/part-01.js': '1' });
  box.cwd = join(box.root, 'app');
  assert.deepEqual((await phasesOf(box, 'SHARE-01')).map(hashesOf), [[own]]);
});

test('trace and query answer from the files, never from the stored graph', async () => {
  const box = planned();
  await box.query('graphify', 'build');
  box.write({
    [PLAN]: plan({ action: 'Follow D-02.' }),
    [`${PHASE_DIR}/02-CONTEXT.md`]: CONTEXT.replace('random', 'guessproof'),
  });
  assert.deepEqual((await phasesOf(box, 'D-01'))[0].plans, []);
  assert.equal((await phasesOf(box, 'D-02'))[0].plans.length, 1);
  assert.equal((await box.query('graphify', 'query', 'GUESSPROOF', 'token')).nodes[0].id, 'decision:02-sharing/D-01');
});

test('what is unknown is not found, and bad input is refused', async () => {
  const box = planned();
  assert.equal((await box.query('trace', 'SHARE-1')).found, false);
  await box.fails('sdk_missing_arg', 'trace', ' ');
  await box.fails('path_outside_project', 'trace', '../elsewhere.js');
  await box.fails('graphify_invalid_query', 'graphify', 'query', '');
  await box.fails('graphify_no_graph', 'graphify', 'diff');
  await project().fails('summary_no_planning', 'graphify', 'build');
  box.write({ '.planning/config.json': '{"graphify":{"enabled":false}}' });
  await box.fails('feature_disabled', 'graphify', 'build');
  assert.equal((await box.query('trace', 'SHARE-01')).found, true);
});

test('a file that cannot be read is named, and hides nothing else', async () => {
  const box = planned({ [`${PHASE_DIR}/02-02-PLAN.md`]: Buffer.alloc(9 * 1024 * 1024) });
  const { skipped, traces } = await box.query('trace', 'SHARE-01');
  assert.deepEqual(
    [skipped.length, skipped[0].includes('02-02-PLAN.md'), traces[0].phases[0].plans.length],
    [1, true, 1],
  );
});

test('other encodings give the same trace', async () => {
  const clean = await planned().query('trace', 'D-01');
  for (const convert of [
    (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  ]) {
    const box = planned();
    box.write(Object.fromEntries([PLAN, `${PHASE_DIR}/02-CONTEXT.md`].map((path) => [path, convert(box.read(path))])));
    assert.deepEqual(await box.query('trace', 'D-01'), clean);
  }
});

test('status and diff compare the stored graph with the project as it is', async () => {
  const box = planned({ '.planning/graphs/graph.json': '{"theirs":true}' });
  box.initGit();
  assert.equal((await box.query('graphify', 'status')).exists, false);
  const built = await box.query('graphify', 'build');
  assert.deepEqual(built.by_kind, { requirement: 3, phase: 3, plan: 2, file: 1, decision: 3 });
  assert.equal(JSON.parse(box.read(STORED)).edges.length, built.edge_count);
  assert.equal(box.read('.planning/graphs/graph.json'), '{"theirs":true}');

  commit(box, 'Move some lines', { '.planning/REQUIREMENTS.md': `\n\n${REQUIREMENTS}` });
  const { stale, commits_behind, last_build, hyperedge_count } = await box.query('graphify', 'status');
  assert.deepEqual([stale, commits_behind, last_build, hyperedge_count], [false, 1, NOW, 0]);

  box.write({ [SUMMARY]: '# Done\n', [`${PHASE_DIR}/02-CONTEXT.md`]: CONTEXT.replace('D-03', 'D-04') });
  const { nodes, edges, rendered } = await box.query('graphify', 'diff');
  assert.deepEqual(
    [nodes, edges],
    [
      { added: 1, removed: 1, changed: 1 },
      { added: 1, removed: 1, changed: 0 },
    ],
  );
  assert.match(rendered, /^added decision:02-sharing\/D-04$/m);
  assert.equal(await box.text('graphify', 'status', '--raw'), 'stale\n');

  box.write({ [STORED]: '{"format":1' });
  await box.fails('document_invalid', 'graphify', 'status');
  await box.query('graphify', 'build', 'snapshot');
  assert.equal(await box.text('graphify', 'status', '--raw'), 'current\n');
});

test('a graph too large for one file is stored in parts, read back whole, and searched within a budget', async () => {
  const many = Array.from({ length: 15_000 }, (_, at) => `- [ ] **BULK-${at}**: ${'shelf '.repeat(33)}\n`).join('');
  const box = planned({ '.planning/REQUIREMENTS.md': many });
  const { node_count } = await box.query('graphify', 'build');
  assert.ok(box.exists(STORED.replace('.json', '.2.json')));
  const status = await box.query('graphify', 'status');
  assert.deepEqual([status.node_count, status.stale], [node_count, false]);
  const printed = await box.text('graphify', 'query', 'shelf');
  assert.ok(printed.length < 7_500);
  assert.deepEqual([JSON.parse(printed).total_nodes, typeof JSON.parse(printed).trimmed], [15_000, 'string']);
  box.write({ '.planning/REQUIREMENTS.md': REQUIREMENTS });
  await box.query('graphify', 'build');
  assert.equal(box.exists(STORED.replace('.json', '.2.json')), false);
});

test("a workstream has its own graph, and never claims another's commit of the same number", async () => {
  const inStream = (name, file) => ({
    [`.planning/workstreams/${name}/phases/02-sharing/02-01-PLAN.md`]: plan({ files: file }),
  });
  const box = project({ ...inStream('api', 'api.js'), ...inStream('web', 'web.js') });
  box.initGit();
  const own = commit(box, 'feat(02-01): serve', { 'api.js': '1' });
  commit(box, 'feat(02-01): show', { 'web.js': '1' });
  assert.deepEqual((await phasesOf(box, 'SHARE-01', '--ws', 'api')).map(hashesOf), [[own]]);
  assert.match((await box.query('graphify', 'build', '--ws', 'web')).path, /graphs\/workstreams\/web\//);
  const { found, skipped } = await box.query('trace', 'SHARE-01');
  assert.deepEqual([found, skipped.length], [false, 1]);
});
