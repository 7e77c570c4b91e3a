import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { plan } from '../support/fixtures.ts';
import { project } from '../support/project.ts';
import { assertEnded, staffed } from '../support/runner.ts';
import { programsOn } from './ask.ts';

// A team that switches one person at a time: both tools take turns on one project.

const outline = ({ phases }) =>
  phases.map(({ number, name, disk_status }) => `${Number(number)} ${name}: ${disk_status}`);

const phaseSection = (number, name, requirement) => `#### Phase ${number}: ${name}
**Goal**: ${name} works
**Depends on**: ${number === 1 ? 'Nothing' : `Phase ${number - 1}`}
**Requirements**: ${requirement}
**Success Criteria** (what must be TRUE):
  1. It can be tried
  2. It survives a restart
**Plans:** TBD
`;

/** What a model writes by itself in /gsd-new-project. The SDK writes the rest. */
const FIRST_FILES = {
  '.planning/PROJECT.md': '# Larder\n\n## What This Is\n\nA list.\n\n## Core Value\n\nNo waste.\n\n## Requirements\n',
  '.planning/REQUIREMENTS.md':
    '# Requirements\n\n## v1 Requirements\n\n- [ ] **STOCK-01**: Add an item\n- [ ] **SHARE-01**: Share a list\n',
  '.planning/ROADMAP.md': `# Roadmap: Larder

## Milestones

- 🚧 **v1.0 Kitchen** - Phases 1-2 (in progress)

## Phases

### 🚧 v1.0 Kitchen (In Progress)

- [ ] **Phase 1: Pantry** - Keep a list
- [ ] **Phase 2: Sharing** - Share it

${phaseSection(1, 'Pantry', 'STOCK-01')}
${phaseSection(2, 'Sharing', 'SHARE-01')}
## Progress

| Phase | Milestone | Plans Complete | Status | Completed |
|---|---|---|---|---|
| 1. Pantry | v1.0 | 0/TBD | Not started | - |
| 2. Sharing | v1.0 | 0/TBD | Not started | - |
`,
};

async function startedByUs() {
  const box = project().initGit();
  const programs = programsOn(box);
  await programs.ours('config-new-project', '{"mode":"yolo","model_profile":"budget"}');
  box.write(FIRST_FILES);
  await programs.ours('roadmap.adopt', '--commit');
  return { box, ...programs };
}

/** Gives a phase two plans, the second after the first, and begins it. */
async function begin({ box, ours }, phase, requirements) {
  const { directory } = await ours('phase.scaffold', 'phase-dir', phase);
  const name = directory.split('/').at(-1);
  const padded = name.split('-')[0];
  const text = (more) => plan({ requirements, ...more }).replace('02-sharing', name);
  box.write({
    [`${directory}/${padded}-01-PLAN.md`]: text({}),
    [`${directory}/${padded}-02-PLAN.md`]: text({ number: '02', wave: 2, dependsOn: `"${padded}-01"` }),
  });
  await ours('state.planned-phase', '--phase', phase);
  await ours('roadmap.annotate-dependencies', phase);
  await ours('state.begin-phase', phase);
}

async function finishPlan({ ours }, phase, number) {
  await ours('template.fill', 'summary', '--phase', phase, '--plan', number);
  await ours('state.record-metric', phase, number, '5min', '1', '1');
  await ours('state.advance-plan');
  await ours('state.update-progress');
  await ours('roadmap.update-plan-progress', phase);
}

async function finishPhase(team, phase, requirements) {
  await begin(team, phase, requirements);
  for (const number of ['01', '02']) await finishPlan(team, phase, number);
  await team.ours('phase.complete', phase);
}

describe('a project that gsd-kit started from nothing', async () => {
  const team = await startedByUs();
  const { box, ours, sdk, tools } = team;

  test('1.42.3 sees its milestone, phases and settings', async () => {
    await ours('config-set', 'workflow.research', 'false');
    await ours('config-set', 'git.branching_strategy', 'phase');
    assert.deepEqual(outline(sdk('roadmap.analyze')), ['1 Pantry: no_directory', '2 Sharing: no_directory']);
    const { milestone, milestone_name, status } = sdk('state.json');
    assert.deepEqual([milestone, milestone_name, status], ['v1.0', 'Kitchen', 'planning']);
    const { phase_name, phase_req_ids, research_enabled, planner_model, mode } = sdk('init.plan-phase', '1');
    assert.deepEqual(
      [phase_name, phase_req_ids, research_enabled, planner_model, mode],
      ['Pantry', 'STOCK-01', false, 'sonnet', 'yolo'],
    );
    const { config } = tools('state.load');
    assert.deepEqual([config.model_profile, config.branching_strategy, config.commit_docs], ['budget', 'phase', true]);
  });

  test('1.42.3 sees the phases that we added, inserted and removed', async () => {
    await ours('phase.add', 'Scrapped idea');
    await ours('phase.add', 'Recipes');
    await ours('phase.insert', '1', 'Urgent fix');
    await ours('phase.remove', '3');
    const wanted = ['1 Pantry: no_directory', '1.1 Urgent fix: empty', '2 Sharing: no_directory', '3 Recipes: empty'];
    for (const program of [sdk, tools]) assert.deepEqual(outline(program('roadmap.analyze')), wanted);
    assert.equal(tools('find-phase', '3').directory, '.planning/phases/03-recipes');
  });

  test('1.42.3 sees our plans, summary, position, todo and thread', async () => {
    await begin(team, '1', 'STOCK-01');
    await finishPlan(team, '1', '01');
    await ours('state.add-decision', '--phase', '1', '--summary', 'Keep one file');
    await ours('state.add-blocker', 'No test phone');
    await ours('state.record-session', '--stopped-at', 'After the first plan');
    await ours('todo.add', 'Sort by date', '--area', 'ui');
    await ours('thread.create', 'Slow start');

    const { waves, incomplete } = sdk('phase-plan-index', '1');
    assert.deepEqual([waves, incomplete], [{ 1: ['01-01'], 2: ['01-02'] }, ['01-02']]);
    assert.deepEqual(sdk('init.execute-phase', '1').incomplete_plans, ['01-02-PLAN.md']);
    const { status, stopped_at, progress } = sdk('state.json');
    assert.deepEqual(
      [status, stopped_at, progress.total_phases, progress.completed_plans, progress.total_plans],
      ['executing', 'After the first plan', 4, 1, 2],
    );
    assert.match(tools('state.get', 'Plan').Plan, /^2 of 2/);
    assert.match(tools('state.get', 'Phase').Phase, /^0?1 of 4 \(Pantry\)/);
    const summary = '.planning/phases/01-pantry/01-01-SUMMARY.md';
    assert.equal(tools('frontmatter.validate', summary, '--schema', 'summary').valid, true);
    assert.deepEqual(
      tools('list-todos').todos.map(({ title, area }) => [title, area]),
      [['Sort by date', 'ui']],
    );
    assert.deepEqual(
      tools('audit-open', '--json').items.threads.map(({ slug }) => slug),
      ['slow-start'],
    );
    assert.deepEqual(sdk('validate.health').errors, []);
  });

  test('we read what 1.42.3 then writes', async () => {
    tools('template.fill', 'summary', '--phase', '1', '--plan', '02');
    assert.equal(sdk('state.advance-plan').reason, 'last_plan');
    sdk('state.add-decision', '--phase', '1', '--summary', 'Sort on read');
    tools('state.resolve-blocker', '--text', 'test phone');
    tools('roadmap.update-plan-progress', '1');
    assert.equal(Number(sdk('phase.complete', '1').next_phase), 1.1);
    assert.equal(sdk('phase.add', 'Shopping').phase_number, 4);
    tools('config-set', 'workflow.verifier', 'false');
    tools('todo.complete', (await ours('list-todos')).todos[0].file);

    assert.deepEqual(outline(await ours('roadmap.analyze')), [
      '1 Pantry: complete',
      '1.1 Urgent fix: empty',
      '2 Sharing: no_directory',
      '3 Recipes: empty',
      '4 Shopping: empty',
    ]);
    const { current_phase, decisions, blockers } = await ours('state-snapshot');
    assert.deepEqual(
      [Number(current_phase), decisions.map(({ summary }) => summary), blockers],
      [1.1, ['Keep one file', 'Sort on read'], []],
    );
    const { config } = await ours('state.load');
    assert.deepEqual([config.verifier, config.research, (await ours('list-todos')).count], [false, false, 0]);
  });

  test('we patch what 1.42.3 wrote, and it sees the result', async () => {
    const before = box.read('.planning/STATE.md');
    await ours('state.add-blocker', 'No scales');
    const kept = box.read('.planning/STATE.md').split('\n');
    assert.deepEqual(
      before.split('\n').filter((line) => !kept.includes(line) && !/^(None|last_updated:| {2}\w+: \d+$)/.test(line)),
      [],
    );
    for (const phase of ['4', '3', '1.1']) await ours('phase.remove', phase);
    await finishPhase(team, '2', 'SHARE-01');

    assert.deepEqual(outline(sdk('roadmap.analyze')), ['1 Pantry: complete', '2 Sharing: complete']);
    const { requirements_complete, total_summaries } = tools('stats');
    assert.deepEqual([requirements_complete, total_summaries], [2, 4]);
    assert.equal(tools('init.milestone-op').all_phases_complete, true);
  });

  test('1.42.3 sees the milestone that we closed, and the next', async () => {
    await ours('milestone.close', 'v1.0', '--override', 'A trial', '--archive-phases');
    const { latest_completed_milestone, latest_completed_milestone_name } = sdk('init.new-milestone');
    assert.deepEqual([latest_completed_milestone, latest_completed_milestone_name], ['v1.0', 'Kitchen']);
    assert.equal(sdk('find-phase', '2').archived, 'v1.0');

    await ours('milestone.start', 'v1.1', 'Garden');
    const next = `### 🚧 v1.1 Garden (In Progress)\n\n- [ ] **Phase 3: Seeds** - Sow\n\n${phaseSection(3, 'Seeds', 'SEED-01')}\n`;
    box.write({
      '.planning/REQUIREMENTS.md': '# Requirements\n\n## v1.1 Requirements\n\n- [ ] **SEED-01**: List seeds\n',
      '.planning/ROADMAP.md': box
        .read('.planning/ROADMAP.md')
        .replace('## Progress', `${next}## Progress`)
        .concat('| 3. Seeds | v1.1 | 0/TBD | Not started | - |\n'),
    });
    await ours('roadmap.adopt');
    for (const program of [sdk, tools]) {
      assert.deepEqual(outline(program('roadmap.analyze')), ['3 Seeds: no_directory']);
      const { milestone, milestone_name } = program('state.json');
      assert.deepEqual([milestone, milestone_name], ['v1.1', 'Garden']);
    }
  });
});

test('each tool sees the workstreams that the other made', async () => {
  const team = await startedByUs();
  const { ours, sdk, tools } = team;
  await begin(team, '1', 'STOCK-01');
  await ours('workstream.create', 'garden', '--migrate-name', 'kitchen');
  await ours('workstream.set', 'kitchen', '--shared');
  assert.deepEqual(
    sdk('workstream.list').workstreams.map(({ name }) => name),
    ['garden', 'kitchen'],
  );
  assert.equal(sdk('workstream.get').active, 'kitchen');
  assert.deepEqual(outline(sdk('roadmap.analyze')), ['1 Pantry: planned', '2 Sharing: no_directory']);
  for (const program of [sdk, tools])
    assert.equal(program('init.execute-phase', '1').phase_dir, '.planning/workstreams/kitchen/phases/01-pantry');
  assert.equal(tools('state.load').config.model_profile, 'budget');
  await ours('config-set', 'model_profile', 'quality');
  assert.deepEqual(sdk('resolve-model', 'gsd-planner'), { model: 'opus', profile: 'quality' });

  sdk('workstream.create', 'cellar');
  assert.equal((await ours('workstream.get')).active, 'cellar');
  await ours('state.add-blocker', 'No key');
  assert.deepEqual((await ours('state-snapshot')).blockers, ['No key']);
  assert.match(tools('state.load', '--ws', 'cellar').state_raw, /^- No key$/m);
});

test('1.42.3 carries on after the runner, and leaves its files out of a commit', async () => {
  const box = await staffed();
  const { ours, sdk, tools } = programsOn(box);
  assertEnded(await box.auto('--only', '1'), 'done');
  const runtimeFiles = () => Object.entries(box.snapshot()).filter(([path]) => path.startsWith('.planning/.runtime/'));
  const before = runtimeFiles();
  assert.ok(before.length > 1);

  assert.deepEqual(
    sdk('roadmap.analyze').phases.map(({ disk_status }) => disk_status),
    ['complete', 'no_directory'],
  );
  assert.equal(sdk('init.plan-phase', '1').phase_status, 'Complete');
  assert.match(tools('state.get', 'Phase').Phase, /^0?2\b/);
  assert.deepEqual(tools('validate.health').errors, []);
  tools('state.add-blocker', '--text', 'No oven');
  assert.deepEqual(sdk('commit', 'docs: note a blocker').files, ['.planning/STATE.md']);
  assert.deepEqual(runtimeFiles(), before);
  assert.deepEqual((await ours('state-snapshot')).blockers, ['No oven']);
});
