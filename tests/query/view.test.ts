import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { CONTEXT, larder, PHASE_DIR, plan, REQUIREMENTS, ROADMAP, STATE } from '../support/fixtures.ts';
import { project } from '../support/project.ts';

const PLAN = `${PHASE_DIR}/02-01-PLAN.md`;
const lineOf = (text, part) => text.split('\n').findIndex((line) => line.includes(part)) + 1;
const partsOf = ({ problems }) => [...new Set(problems.map(({ part }) => part))];
const outline = ({ milestones }) =>
  milestones.map(
    ({ version, name, status, phases }) =>
      `${version} ${name} ${status}: ${phases.map((phase) => `${phase.number} ${phase.status}`).join(', ')}`,
  );

/** Makes a file unreadable, even to root, by linking it out of the project. */
function spoil(box, path) {
  box.write({ '../outside.md': '', [path]: '' });
  rmSync(join(box.root, path));
  symlinkSync(join(box.outer, 'outside.md'), join(box.root, path));
  return box;
}

const BLOCKED = STATE.replace('Concerns\n\nNone yet.', 'Concerns\n\n- ~~Old worry~~\n- The mail host is down');
const busy = () =>
  larder({
    '.planning/STATE.md': BLOCKED,
    '.planning/threads/mail.md': '---\ntitle: Mail\nstatus: open\n---\n',
    '.planning/threads/old.md': '---\ntitle: Old\nstatus: resolved\n---\n',
    '.planning/todos/pending/2026-01-02-icons.md': '---\ntitle: Draw icons\narea: ui\n---\n',
  });

test('the overview says where the project stands, and what is open', async () => {
  const view = await project(busy()).query('view.overview');
  const { project: name, position, progress, next, blockers, threads, todos, cost, problems } = view;
  assert.deepEqual(
    [name, position.milestone, position.phase.standing],
    ['Larder', { version: 'v1.0', name: 'Kitchen' }, 'Ready to plan'],
  );
  assert.deepEqual(
    [progress.percent, progress.phases.map(({ status }) => status)],
    [33, ['done', 'not_started', 'not_started']],
  );
  assert.equal(next.line, '/gsd-plan-phase 2');
  assert.deepEqual(blockers, [
    { text: 'The mail host is down', file: '.planning/STATE.md', line: lineOf(BLOCKED, 'mail host') },
  ]);
  assert.deepEqual([threads.map(({ slug }) => slug), todos.map(({ title }) => title)], [['mail'], ['Draw icons']]);
  assert.deepEqual([cost.runs, cost.total.cost_usd, problems], [0, null, []]);
  assert.doesNotMatch(JSON.stringify(view), /DATA_START/);
});

test("the overview has the doctor's findings", async () => {
  const box = project(larder({ '.planning/PROJECT.md': '# Larder\n' }));
  const { findings } = (await box.query('view.overview')).doctor;
  assert.ok(findings.some(({ code }) => code === 'W001'));
  assert.deepEqual(findings, (await box.query('doctor', '--all')).findings);
});

test('with no project, every view is empty and the next command makes one', async () => {
  const box = project();
  const { has_planning, next } = await box.query('view.overview');
  assert.deepEqual([has_planning, next.line], [false, '/gsd-new-project']);
  assert.deepEqual(await box.query('view.roadmap'), { milestones: [], problems: [] });
  assert.deepEqual(await box.query('view.files'), { entries: [], count: 0, truncated: false });
  assert.deepEqual((await box.query('view.search', 'a')).matches, []);
  assert.deepEqual(await box.query('view.commits'), { repository: false, commits: [], page: 1, more: false });
});

test('an unreadable file spoils only the parts of the overview that rest on it, and is named', async () => {
  for (const [path, spoilt] of [
    ['STATE.md', ['position', 'progress', 'next', 'blockers']],
    ['ROADMAP.md', ['position', 'progress', 'next']],
    ['PROJECT.md', ['project']],
    ['threads/bad.md', ['threads']],
    ['todos/pending/bad.md', ['todos']],
    ['.runtime/runs/journal.jsonl', ['cost']],
  ]) {
    const view = await spoil(project(busy()), `.planning/${path}`).query('view.overview');
    assert.deepEqual(partsOf(view).sort(), spoilt.sort(), path);
    assert.ok(view.problems.every(({ message }) => message.includes(path)));
    assert.deepEqual([view.threads.length, view.todos.length, view.progress.completed_plans], [1, 1, 1]);
  }
  const view = await project(larder({ '.planning/config.json': '{' })).query('view.overview');
  assert.deepEqual([view.progress.percent, view.doctor.status], [33, 'broken']);
});

/** v0.1 is archived with its folders, v0.2 only as a roadmap, v0.3 only in the log, and each began again at phase 1. */
const veteran = () =>
  larder({
    '.planning/ROADMAP.md': `${ROADMAP}\n## 📋 v1.10 Garden\n\n### Phase 4: Beds\n\n## Backlog\n\n### Phase 999.1: Someday (BACKLOG)\n`,
    '.planning/MILESTONES.md': '## v0.3 Shelves (Shipped: 2026-01-20)\n\n## v0.1 Sketch (Shipped: 2026-01-05)\n',
    '.planning/milestones/v0.1-ROADMAP.md': '### Phase 1: Outline\n**Goal**: It starts\n**Requirements**: STOCK-01\n',
    '.planning/milestones/v0.1-REQUIREMENTS.md': '# Old\n\n- [x] **STOCK-01**: The first meaning\n',
    '.planning/milestones/v0.1-phases/01-outline/01-01-PLAN.md': plan({ requirements: 'STOCK-01' }),
    '.planning/milestones/v0.2-ROADMAP.md': '- [x] Phase 1: Outline\n\n### Phase 1: Jars\n\n### Phase 7: Lids\n',
    '.planning/phases/08-stray/': '',
    [PLAN]: plan(),
  });

test('the roadmap has every phase once, in its milestone, and each ref opens that phase', async () => {
  const box = project(veteran());
  const view = await box.query('view.roadmap');
  assert.deepEqual(outline(view), [
    'v0.1 Sketch shipped: 1 done',
    'v0.2  shipped: 1 done, 7 done',
    'v0.3 Shelves shipped: ',
    'v1.0 Kitchen active: 1 done, 2 planned, 3 not_started',
    'v1.10 Garden planned: 4 not_started',
    'null In no milestone unknown: 08 not_started',
    'null Backlog backlog: 999.1 not_started',
  ]);
  assert.equal(view.milestones[0].date, '2026-01-05');
  assert.deepEqual(view.milestones[3].phases[1].plans, [{ id: '02-01', path: PLAN, status: 'pending', summary: null }]);
  for (const { ref, name } of view.milestones.flatMap(({ phases }) => phases))
    assert.equal((await box.query('view.phase', ref)).name, name, ref);
  const named = async (typed) => (await box.query('view.phase', typed)).name;
  assert.deepEqual([await named('1'), await named('03'), await named('7')], ['Pantry', 'Recipes', 'Lids']);
  await box.fails('phase_not_found', 'view.phase', '12');
});

test('an unreadable file leaves the rest of the roadmap', async () => {
  const whole = outline(await project(veteran()).query('view.roadmap'));
  const without = async (path, more) => {
    const view = await spoil(project({ ...veteran(), ...more }), `.planning/${path}`).query('view.roadmap');
    assert.ok(view.problems.length && view.problems.every(({ message }) => message.includes(path)), path);
    return outline(view);
  };
  assert.deepEqual(await without('STATE.md'), whole);
  assert.deepEqual(await without('milestones/v0.2-ROADMAP.md'), whole.with(1, 'v0.2  shipped: '));
  assert.equal(
    (await without('phases/02-sharing/02-VERIFICATION.md', { [`${PHASE_DIR}/02-01-SUMMARY.md`]: '' }))[3],
    whole[3].replace('2 planned', '2 unknown'),
  );
  assert.match((await without('ROADMAP.md')).join('\n'), /01 done, 02 planned/);
});

test('a phase folder that cannot be listed makes only that phase unknown', async () => {
  const box = project({ ...larder({ [PLAN]: plan() }), '../outside/': '' });
  symlinkSync(join(box.outer, 'outside'), join(box.root, '.planning/phases/03-recipes'));
  const view = await box.query('view.roadmap');
  assert.deepEqual(outline(view), ['v1.0 Kitchen active: 1 done, 2 planned, 3 unknown']);
  assert.match(view.problems[0].message, /03-recipes/);
  const { progress } = await box.query('view.overview');
  assert.deepEqual(
    progress.phases.map(({ status }) => status),
    ['done', 'planned', 'unknown'],
  );
  assert.equal((await box.query('view.phase', '2')).plans.length, 1);
});

test('a phase shows where each decision and requirement is defined and covered, as the gates find it', async () => {
  const text = plan({ requirements: 'SHARE-01', action: 'Per D-01. <!-- D-02 -->' });
  const second = plan({ number: '02', dependsOn: '"02-01"', requirements: '' });
  const box = project(larder({ [PLAN]: text, [`${PHASE_DIR}/02-02-PLAN.md`]: second }));
  const { plans, decisions, requirements, success_criteria, problems } = await box.query('view.phase', '2');
  assert.deepEqual(
    plans.map(({ id, wave, after, tasks }) => [id, wave, after, tasks]),
    [
      ['02-01', 1, [], 1],
      ['02-02', 2, ['02-01'], 1],
    ],
  );
  assert.deepEqual(
    decisions.map(({ id, tracked, covered }) => [id, tracked, covered]),
    [
      ['D-01', true, true],
      ['D-02', true, false],
      ['D-03', false, false],
    ],
  );
  assert.deepEqual(decisions[0].defined, { file: `${PHASE_DIR}/02-CONTEXT.md`, line: lineOf(CONTEXT, 'D-01') });
  assert.deepEqual(decisions[0].covered_by, [{ file: PLAN, line: lineOf(text, 'Per D-01'), match: 'id' }]);
  assert.deepEqual(requirements[0].covered_by, [{ file: PLAN, line: lineOf(text, 'SHARE-01'), match: 'id' }]);
  assert.deepEqual(requirements[1], {
    id: 'SHARE-02',
    text: 'A cook can revoke a link',
    defined: { file: '.planning/REQUIREMENTS.md', line: lineOf(REQUIREMENTS, '**SHARE-02') },
    tracked: true,
    covered: false,
    covered_by: [],
  });
  assert.deepEqual([success_criteria.length, problems], [2, []]);

  const spoilt = await spoil(box, `${PHASE_DIR}/02-02-PLAN.md`).query('view.phase', '2');
  assert.deepEqual(
    [partsOf(spoilt), spoilt.plans.map(({ tasks }) => tasks), spoilt.decisions],
    [['plans'], [1, null], decisions],
  );
});

test("a shipped phase's requirement is its own milestone's, though the id was used again", async () => {
  const { requirements, goal } = await project(veteran()).query(
    'view.phase',
    '.planning/milestones/v0.1-phases/01-outline',
  );
  const [{ text, defined, covered }] = requirements;
  assert.deepEqual(
    [goal, text, defined.file, covered],
    ['It starts', 'The first meaning', '.planning/milestones/v0.1-REQUIREMENTS.md', true],
  );
});

test('the tree is in the order of numbers, hides what is private, and says what cannot be opened', async () => {
  const names = ['10-c/a.md', '2.1-b/', '2-a/', 'z.md', '.env', '.runtime/a', 'spike/node_modules/a.md'];
  const box = spoil(project(Object.fromEntries(names.map((name) => [`.planning/${name}`, '']))), '.planning/out.md');
  symlinkSync('loop', join(box.root, '.planning/loop'));
  symlinkSync('..', join(box.root, '.planning/10-c/up'));
  const listed = (nodes) =>
    nodes.flatMap(({ path, children = [], problem }) => [path.slice(10) + (problem ? '!' : ''), ...listed(children)]);
  const { entries, count } = await box.query('view.files');
  assert.deepEqual(
    [listed(entries), count],
    [['2-a', '2.1-b', '10-c', '10-c/up!', '10-c/a.md', 'spike', '.env!', 'loop!', 'out.md!', 'z.md'], 5],
  );
});

test('a file is given as text in any encoding, and on the command line too only from .planning/', async () => {
  const box = project({
    '.planning/a.md': Buffer.from('\ufeffgrün\x1b[2J', 'utf16le'),
    '.planning/b.png': Buffer.from([137, 80, 0, 0, 1]),
    'a.md': 'source',
  });
  for (const path of ['a.md', '.planning/a.md', './.planning/a.md', join(box.root, '.planning/a.md')])
    assert.deepEqual(await box.query('view.file', path), {
      path: '.planning/a.md',
      text: 'grün\x1b[2J',
      masked: false,
    });
  assert.equal(await box.text('view.file', 'a.md', '--raw'), 'grün\n');
  await box.fails('path_outside_project', 'view.file', '../a.md');
  await box.fails('document_invalid', 'view.file', 'b.png');
  await box.fails('not_a_file', 'view.file', '.planning');
  await box.fails('file_not_found', 'view.file', 'c.md');
});

test('a search is literal, in any case, bounded, and goes on past a file that it cannot read', async () => {
  const box = spoil(
    project({
      '.planning/b.md': `axb\r\n  İ A.B(\r\n${'x'.repeat(500)}a.b(${'y'.repeat(500)}\r\n`,
      '.planning/0/c.md': 'a.b(',
    }),
    '.planning/a.md',
  );
  const { matches, truncated, problems } = await box.query('view.search', 'a.b(');
  assert.deepEqual(
    matches.map(({ path, line, text, start, end }) => [path, line, text.slice(start, end), text.length]),
    [
      ['.planning/b.md', 2, 'A.B(', 6],
      ['.planning/b.md', 3, 'a.b(', 206],
      ['.planning/0/c.md', 1, 'a.b(', 4],
    ],
  );
  assert.deepEqual([truncated, problems.length], [false, 1]);
  const limited = async (limit) => (await box.query('view.search', 'a.b(', '--limit', limit)).truncated;
  assert.deepEqual([await limited('2'), await limited('3')], [true, false]);
  await box.fails('usage', 'view.search', 'a', '--limit', '1001');
  await box.fails('usage', 'view.search', 'a\nb');
});

test('commits are those that changed the planning files, paged, with only those files', async () => {
  const box = project({ 'app/.planning/PROJECT.md': '', 'app/a.js': '' });
  box.cwd = join(box.root, 'app');
  box.git('init', '--quiet', '--initial-branch=main');
  assert.deepEqual(await box.query('view.commits'), { repository: true, commits: [], page: 1, more: false });
  const commit = (count, ...paths) =>
    `commit refs/heads/main\ncommitter test <test@example.com> ${1_700_000_000 + count} +0100\ndata <<END\n/step ${count}\n\nBody\nEND\n` +
    ['a.js', ...paths].map((path) => `M 644 inline app/${path}\ndata <<END\n${count}\nEND\n`).join('');
  const input = [
    commit(0, '.planning/PROJECT.md', '.planning/é a.md'),
    ...Array.from({ length: 50 }, (_, at) => commit(at + 1, '.planning/é a.md')),
    commit(51),
  ].join('');
  execFileSync('git', ['fast-import', '--quiet'], { cwd: box.root, env: box.env, input });
  const [first, second] = [await box.query('view.commits'), await box.query('view.commits', '--page', '2')];
  assert.deepEqual([first.commits.length, first.more, second.more], [50, true, false]);
  const { date, ...latest } = first.commits[0];
  assert.deepEqual(latest, {
    hash: box.git('rev-parse', 'HEAD~'),
    author: 'test',
    subject: '/step 50',
    files: ['.planning/é a.md'],
    file_count: 1,
  });
  assert.equal(date, '2023-11-14T23:14:10+01:00');
  assert.deepEqual(
    second.commits.map(({ files }) => files),
    [['.planning/PROJECT.md', '.planning/é a.md']],
  );
});
