import { JOURNAL_FILE } from '../../sdk/src/engine/ledger/journal.ts';
import { journalOf, line, usage } from './ledger.ts';
import { project } from './project.ts';
import { checkout } from './repository.ts';

// A made-up project with something for every view of the dashboard: one shipped milestone, and one halfway through.

export const ALERTS = '.planning/phases/04-flood-alerts';
const FORECASTS = '.planning/phases/03-tide-forecasts';
const SHIPPED = '.planning/milestones/v1.0-phases';

function plan(id, { objective, after = [], files, requirements, action = 'Write it, with its tests.' }) {
  return `---
phase: ${id.slice(0, 2)}
plan: ${id.slice(3)}
depends_on: [${after.join(', ')}]
files_modified: [${files.join(', ')}]
requirements: [${requirements}]
---

<objective>
${objective}
</objective>

<tasks>

<task type="auto">
  <name>Task 1: Build it</name>
  <files>${files.join(', ')}</files>
  <action>
    Read the neighbouring module first.
    ${action}
  </action>
  <verify>npm test</verify>
  <done>The tests pass.</done>
</task>

</tasks>
`;
}

const summary = (id) => `---\nplan: ${id}\n---\n\n# Summary of ${id}\n\n**Built as planned.**\n`;
const PASSED = '---\nstatus: passed\n---\n\n# Verification\n';

const section = (number, name, goal, after, requirements) =>
  `### Phase ${number}: ${name}\n**Goal**: ${goal}\n**Depends on**: ${after}\n**Requirements**: ${requirements}\n`;

export const state = (...blockers) => `---
milestone: v1.1
milestone_name: Warnings
status: executing
---

# Project State

## Current Position

Phase: 4 of 7 (Flood alerts)
Plan: 2 of 4
Status: Executing the second wave
Last activity: 2026-03-04 — Alert rules are in

## Accumulated Context

### Blockers/Concerns

${blockers.map((text) => `- ${text}\n`).join('')}`;

export const BLOCKER = 'The text gateway allows only 50 messages a day';

const todo = (title, area) =>
  `---\ncreated: 2026-03-02T09:00\ntitle: ${title}\narea: ${area}\n---\n\n## Problem\n\nNoted.\n`;

const FILES = {
  '.planning/PROJECT.md':
    '# Tidewatch\n\n## What This Is\n\nTide forecasts for small harbours. See [the roadmap](ROADMAP.md#phase-details).\n\n## Core Value\n\nNobody is surprised by the water.\n\n## Requirements\n\nIn their own file.\n',
  '.planning/config.json': '{}\n',
  '.planning/STATE.md': state(BLOCKER),
  '.planning/REQUIREMENTS.md': `# Requirements

- [x] **TIDE-01**: A harbour has a forecast for seven days
- [ ] **ALRT-01**: A subscriber is warned before a flood
- [ ] **ALRT-02**: A subscriber can set quiet hours
- [ ] **MAP-01**: Gauges are shown on a map
- [ ] **OFF-01**: The last forecast opens with no signal
- [ ] **API-01**: Other sites can fetch a forecast
`,
  '.planning/ROADMAP.md': `# Roadmap

## Milestones

- ✅ **v1.0 Gauges** - Phases 1-2 (shipped 2026-02-10)
- 🚧 **v1.1 Warnings** - Phases 3-7 (in progress)

<details>
<summary>✅ v1.0 Gauges (Phases 1-2) - SHIPPED 2026-02-10</summary>

- [x] Phase 1: Gauge readings
- [x] Phase 2: Harbour pages

</details>

## 🚧 v1.1 Warnings (In Progress)

- [x] **Phase 3: Tide forecasts**
- [ ] **Phase 4: Flood alerts**
- [ ] **Phase 5: Gauge map**
- [ ] **Phase 6: Offline use**
- [ ] **Phase 7: Public API**

## Phase Details

${[
  section(3, 'Tide forecasts', 'Predict a week of tides', 'Phase 2', 'TIDE-01'),
  section(4, 'Flood alerts', 'Warn people before the water comes', 'Phase 3', 'ALRT-01, ALRT-02'),
  section(5, 'Gauge map', 'Show every gauge on a map', 'Phase 3', 'MAP-01'),
  section(6, 'Offline use', 'Work on a boat with no signal', 'Phases 4-5', 'OFF-01'),
  section(7, 'Public API', 'Let other sites use the forecasts', 'Phase 6', 'API-01'),
].join('\n')}`,
  '.planning/milestones/v1.0-ROADMAP.md': `# Milestone v1.0: Gauges\n\n${section(1, 'Gauge readings', 'Store what gauges send', 'Nothing', 'None')}\n${section(2, 'Harbour pages', 'A page for each harbour', 'Phase 1', 'None')}`,
  [`${SHIPPED}/01-gauge-readings/01-01-SUMMARY.md`]: summary('01-01'),
  [`${SHIPPED}/02-harbour-pages/02-01-SUMMARY.md`]: summary('02-01'),
  [`${FORECASTS}/03-01-PLAN.md`]: plan('03-01', {
    objective: 'Fit the tide model',
    files: ['src/model.ts'],
    requirements: 'TIDE-01',
  }),
  [`${FORECASTS}/03-01-SUMMARY.md`]: summary('03-01'),
  [`${FORECASTS}/03-VERIFICATION.md`]: PASSED,
  [`${ALERTS}/04-CONTEXT.md`]: `# Phase 4: Context

<decisions>
## Decisions

- **D-01:** An alert goes out three hours before high water
- **D-02:** Nobody gets two alerts for one tide
</decisions>
`,
  [`${ALERTS}/04-01-PLAN.md`]: plan('04-01', {
    objective: 'Decide when a tide\nis a flood\nPurpose: all else rests on it',
    files: ['src/rules.ts', 'src/levels.ts'],
    requirements: 'ALRT-01',
    action: 'Look three hours ahead, as D-01 says.',
  }),
  [`${ALERTS}/04-02-PLAN.md`]: plan('04-02', {
    objective: 'Send alerts by text',
    after: ['04-01'],
    files: ['src/text.ts'],
    requirements: 'ALRT-01',
  }),
  [`${ALERTS}/04-03-PLAN.md`]: plan('04-03', {
    objective: 'Send alerts by mail',
    after: ['04-01'],
    files: ['src/mail.ts'],
    requirements: '',
  }),
  [`${ALERTS}/04-04-PLAN.md`]: plan('04-04', {
    objective: 'Let people subscribe',
    after: ['04-02', '04-03'],
    files: ['src/join.ts'],
    requirements: '',
  }),
  '.planning/threads/surge.md':
    '---\nslug: surge\ntitle: Why storm surges run late\nstatus: open\ncreated: 2026-03-01\nupdated: 2026-03-03\n---\n\n# Thread: Why storm surges run late\n',
  '.planning/todos/pending/feet.md': todo('Show heights in feet too', 'pages'),
  '.planning/todos/pending/retry.md': todo('Retry a silent gauge', 'gauges'),
};

const EXECUTION = { task: 'execute 04-01', phase: '04' };

const JOURNAL = [
  line.started(),
  line.unit({
    task: 'plan 4',
    kind: 'plan',
    phase: '04',
    agent: 'gsd-planner',
    model: 'opus',
    usage: usage(90_000, 6_000),
    cost_usd: 1.25,
    duration_ms: 240_000,
  }),
  line.unit({ task: 'execute 03-01', phase: '03', usage: usage(50_000, 4_000), cost_usd: 0.4, duration_ms: 300_000 }),
  line.unit({ ...EXECUTION, usage: usage(60_000, 5_000), cost_usd: 0.5, duration_ms: 360_000 }),
  line.verdict(EXECUTION),
  line.ended({ outcome: 'exhausted', message: 'The budget is spent.' }),
];

export const SUMMARY_OF_04_02 = { [`${ALERTS}/04-02-SUMMARY.md`]: summary('04-02') };

/** `commit` is the short hash of the one commit that delivered plan 04-01. */
export function tidewatch(more = {}) {
  const box = project({ ...FILES, ...more }).initGit();
  const repository = checkout(box, box.root);
  const commit = repository.commit('feat(04-01): add the flood rules', { 'src/rules.ts': '\n' }).slice(0, 10);
  repository.commit('docs(04-01): complete the plan', { [`${ALERTS}/04-01-SUMMARY.md`]: summary('04-01') });
  box.write({ '.planning/.runtime/.gitignore': '*\n', [JOURNAL_FILE]: journalOf(JOURNAL) });
  return Object.assign(box, { commit });
}
