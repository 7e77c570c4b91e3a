import assert from 'node:assert/strict';
import { test } from 'node:test';
import { project } from '../support/project.ts';
import { ALERTS, tidewatch } from '../support/tidewatch.ts';

/** Each edge as `<milestone> <phase> < <milestone> <phase>`. */
async function edgesOf(box) {
  const { milestones } = await box.query('view.roadmap');
  const names = new Map(
    milestones.flatMap(({ version, phases }) => phases.map(({ ref, number }) => [ref, `${version} ${number}`])),
  );
  const { dependencies } = await box.query('view.dependencies');
  return dependencies.map(({ phase, depends_on }) => `${names.get(phase)} < ${names.get(depends_on)}`).sort();
}

const phases = (...sections) =>
  sections.map(([number, name, after]) => `### Phase ${number}: ${name}\n**Depends on**: ${after}\n`).join('\n');

test('dependencies come from the roadmap and its archives, and cross milestones', async () => {
  assert.deepEqual(await edgesOf(tidewatch()), [
    'v1.0 2 < v1.0 1',
    'v1.1 3 < v1.0 2',
    'v1.1 4 < v1.1 3',
    'v1.1 5 < v1.1 3',
    'v1.1 6 < v1.1 4',
    'v1.1 6 < v1.1 5',
    'v1.1 7 < v1.1 6',
  ]);
});

test('where numbers restart, a number means the own milestone, else the nearest earlier one', async () => {
  const box = project({
    '.planning/ROADMAP.md': `# Roadmap\n\n## 🚧 v3.0 Third\n\n${phases([1, 'Gulls', 'Phase 3'], [2, 'Herons', 'Phase 1, Phase 2, Phase 9'])}`,
    '.planning/milestones/v1.0-ROADMAP.md': phases(
      [1, 'Auks', 'Nothing'],
      [2, 'Boobies', 'Nothing'],
      [3, 'Coots', 'Nothing'],
    ),
    '.planning/milestones/v2.0-ROADMAP.md': phases([3, 'Ducks', 'Phase 2']),
  });
  assert.deepEqual(await edgesOf(box), ['v2.0 3 < v1.0 2', 'v3.0 1 < v2.0 3', 'v3.0 2 < v3.0 1']);
});

test('subjects are the requirements and decisions, each with the number of plans that promise it', async () => {
  const { subjects } = await tidewatch().query('view.subjects');
  assert.deepEqual(
    subjects.map(({ id, plans, phase }) => [id, plans, phase?.number].join(' ').trim()),
    ['TIDE-01 1', 'ALRT-01 2', 'ALRT-02 0', 'MAP-01 0', 'OFF-01 0', 'API-01 0', 'D-01 1 4', 'D-02 0 4'],
  );
});

test('a trace goes on to files, and tells those that a commit changed from those only listed', async () => {
  const box = tidewatch({
    '.planning/phases/03-tide-forecasts/03-CONTEXT.md': '<decisions>\n- **D-01:** Metres\n</decisions>\n',
  });
  const { subjects } = await box.query('view.subjects');
  const { ref } = subjects.find(({ id, file }) => id === 'D-01' && file === `${ALERTS}/04-CONTEXT.md`);
  const { phases: traced } = await box.query('view.trace', ref);
  assert.deepEqual(
    traced.flatMap(({ plans }) => plans).map(({ id, files }) => [id, files]),
    [
      [
        '04-01',
        [
          { path: 'src/rules.ts', commits: [box.commit] },
          { path: 'src/levels.ts', commits: [] },
        ],
      ],
    ],
  );
  for (const other of ['requirement:NONE-01', 'file:src/rules.ts']) await box.fails('not_found', 'view.trace', other);
});

test("a plan's objective is given with the lines that it wraps onto", async () => {
  const { plans } = await tidewatch().query('view.phase', '4');
  assert.equal(plans[0].objective, 'Decide when a tide is a flood');
});

test('a folder with no project has no graphs', async () => {
  const box = project();
  assert.deepEqual((await box.query('view.dependencies')).dependencies, []);
  assert.deepEqual((await box.query('view.subjects')).subjects, []);
});
