import assert from 'node:assert/strict';
import { test } from 'node:test';
import { larder, PHASE_DIR, plan, ROADMAP } from '../support/fixtures.ts';
import { project } from '../support/project.ts';
import { filesIn, PHASES, ROADMAP_PATH } from '../support/roadmaps.ts';

const ARCHIVE = '.planning/milestones';
const empty = (...names) => Object.fromEntries(names.map((name) => [`${PHASES}/${name}/`, '']));

test('find-phase gives the folder and what it holds', async () => {
  const box = project(
    larder({
      [`${PHASE_DIR}/02-01-links-PLAN.md`]: '',
      [`${PHASE_DIR}/02-01-SUMMARY.md`]: '',
      [`${PHASE_DIR}/02-02-PLAN.md`]: '',
    }),
  );
  assert.deepEqual(await box.query('find-phase', '2'), {
    found: true,
    directory: PHASE_DIR,
    phase_number: '02',
    phase_name: 'sharing',
    phase_slug: 'sharing',
    plans: ['02-01-links-PLAN.md', '02-02-PLAN.md'],
    summaries: ['02-01-SUMMARY.md'],
    incomplete_plans: ['02-02-PLAN.md'],
    has_research: false,
    has_context: true,
    has_verification: false,
    has_reviews: false,
  });
  assert.equal(await box.text('find-phase', '002', '--raw'), `${PHASE_DIR}\n`);
});

test('1 never matches 10, nor 12 matches 12A, and a number that fits two folders is an error', async () => {
  const box = project(empty('10-search', '11-billing', '12A-fix', '09-retry', '09-backups'));
  for (const number of ['1', '12']) assert.equal((await box.query('find-phase', number)).found, false);
  assert.equal((await box.query('find-phase', '12a')).phase_name, 'fix');
  await box.fails('phase_ambiguous', 'find-phase', '9');
  assert.equal((await box.query('find-phase', '09-retry')).found, true);
});

test('an archived phase is found with its version', async () => {
  const box = project(larder({ [`${ARCHIVE}/v0.9-phases/07-old/`]: '' }));
  assert.equal((await box.query('find-phase', '7')).archived, 'v0.9');
});

test('the next decimal counts folders and headings, as numbers', async () => {
  const box = project(larder({ ...empty('02.9-a', '20.30-b'), [ROADMAP_PATH]: `${ROADMAP}\n### Phase 2.10: B\n` }));
  assert.deepEqual(await box.query('phase.next-decimal', '2'), {
    found: true,
    base_phase: '02',
    next: '02.11',
    existing: ['02.9', '02.10'],
  });
  assert.deepEqual(await box.query('phase.next-decimal', '999'), {
    found: false,
    base_phase: '999',
    next: '999.1',
    existing: [],
  });
  await box.fails('usage', 'phase.next-decimal', 'soon');
});

test('plans are listed with their keys, or only those with one key', async () => {
  const box = project(
    larder({
      [`${PHASE_DIR}/02-01-PLAN.md`]: plan(),
      [`${PHASE_DIR}/02-02-PLAN.md`]: '---\nwave: 2\ngap_closure: true\nautonomous: false\n---\n',
    }),
  );
  assert.equal((await box.query('phase.list-plans', '2')).plans.length, 2);
  assert.deepEqual(await box.query('phase.list-plans', '2', '--with-schema', 'gap_closure'), {
    phase: '02',
    with_schema: 'gap_closure',
    plans: [
      {
        id: '02-02',
        file: '02-02-PLAN.md',
        path: `${PHASE_DIR}/02-02-PLAN.md`,
        wave: 2,
        autonomous: false,
        frontmatter_keys: ['autonomous', 'gap_closure', 'wave'],
      },
    ],
  });
  await box.fails('phase_not_found', 'phase.list-plans', '9');
});

test('artifacts are listed by kind', async () => {
  const box = project(larder({ [`${PHASE_DIR}/02-PLAN-VERIFICATION.md`]: '' }));
  const listed = async (phase, type) => (await box.query('phase.list-artifacts', phase, '--type', type)).artifacts;
  assert.deepEqual(await listed('2', 'context'), [`${PHASE_DIR}/02-CONTEXT.md`]);
  assert.deepEqual(await listed('1', 'summary'), [`${PHASES}/01-pantry/01-01-SUMMARY.md`]);
  assert.deepEqual(await listed('2', 'verification'), []);
  assert.deepEqual(await listed('3', 'research'), []);
  await box.fails('usage', 'phase.list-artifacts', '2', '--type', 'plan');
});

test('MVP mode comes from the flag, then the roadmap, then the config', async () => {
  const box = project(larder({ [ROADMAP_PATH]: ROADMAP.replace('**Requirements**: TBD', '**Mode:** MVP') }));
  const source = async (...words) => (await box.query('phase.mvp-mode', ...words)).source;
  assert.deepEqual(await box.query('phase.mvp-mode', '2'), {
    active: false,
    source: 'none',
    roadmap_mode: null,
    config_mvp_mode: false,
    cli_flag_present: false,
  });
  box.write({ '.planning/config.json': '{"workflow":{"mvp_mode":true}}' });
  assert.deepEqual(
    [await source('3', '--cli-flag'), await source('03'), await source('2')],
    ['cli_flag', 'roadmap', 'config'],
  );
});

test('folders are listed in phase order, and their files by kind', async () => {
  const box = project(larder({ ...empty('100-z', '02.10-b', '02.9-a'), [`${ARCHIVE}/v0.9-phases/07-old/`]: '' }));
  const directories = ['01-pantry', '02-sharing', '02.9-a', '02.10-b', '100-z'];
  assert.deepEqual(await box.query('phases.list'), { directories, count: 5 });
  assert.equal((await box.query('phases.list', '--include-archived')).directories[4], '07-old [v0.9]');
  assert.deepEqual(await box.query('phases.list', '--type', 'summaries', '--phase', '1'), {
    files: ['01-01-SUMMARY.md'],
    count: 1,
    phase_dir: 'pantry',
  });
  assert.equal(await box.text('phases.list', '--type', 'plans', '--raw'), '01-01-PLAN.md\n');
  await box.fails('phase_not_found', 'phases.list', '--phase', '9');
});

test('clearing archives every folder but the backlog, and replaces nothing in the archive', async () => {
  const box = project(larder({ ...empty('999.1-idea'), [`${ARCHIVE}/v1.0-phases/01-pantry/old.md`]: 'old' }));
  const contents = () => Object.values(filesIn(box)).sort();
  const before = contents();
  const { cleared, archived } = await box.query('phases.clear', '--confirm');
  assert.equal(cleared, 2);
  assert.deepEqual(
    archived.map(({ to }) => to),
    [`${ARCHIVE}/v1.0-phases/01-pantry-2`, `${ARCHIVE}/v1.0-phases/02-sharing`],
  );
  assert.deepEqual(contents(), before);
  assert.deepEqual((await box.query('phases.list')).directories, ['999.1-idea']);
});

test('a folder that the roadmap does not know is filed under the last milestone that shipped, or the one given', async () => {
  const box = project(
    larder({ ...empty('notes'), '.planning/MILESTONES.md': '## v0.9 Early (Shipped: 2026-01-02)\n' }),
  );
  const last = async (...words) => (await box.query('phases.clear', '--dry-run', ...words)).archived.at(-1).to;
  assert.equal(await last(), `${ARCHIVE}/v0.9-phases/notes`);
  assert.equal(await last('--milestone', 'v3'), `${ARCHIVE}/v3-phases/notes`);
});

test('clearing writes nothing for --help, a dry run, a misspelt flag or no --confirm', async () => {
  const box = project(larder());
  const before = box.snapshot();
  await box.text('phases', 'clear', '--confirm', '--help');
  await box.query('phases.clear', '--confirm', '--dry-run');
  assert.deepEqual(box.snapshot(), before);
  await box.fails('usage', 'phases.clear');
  await box.fails('usage', 'phases.clear', '--confirm', '--dryrun');
  await box.fails('usage', 'phases.clear', '--confirm', '--milestone', '../x');
});

test("a folder's name that was cut at a hyphen gives a slug without it", async () => {
  const box = project(larder({ '.planning/phases/03-recipes-for-/': '' }));
  for (const query of ['find-phase', 'init.plan-phase'])
    assert.equal((await box.query(query, '3')).phase_slug, 'recipes-for');
});
