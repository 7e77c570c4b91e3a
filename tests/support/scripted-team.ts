import { GAP, report, summaryText } from './execution.ts';
import { plan } from './fixtures.ts';

// A two-phase project, and a model for each unit of its run. They work through a unit's shell alone, so the same
// script plays the made-up CLI and the real ones.

const phase = (number, name, goal, requirement) => `### Phase ${number}: ${name}
**Goal**: ${goal}
**Depends on**: ${number > 1 ? `Phase ${number - 1}` : 'Nothing'}
**Requirements**: ${requirement}
**Success Criteria** (what must be TRUE):
  1. ${goal}
**Plans**: TBD
`;

export const PLANNING_FILES = {
  '.planning/PROJECT.md':
    '# Larder\n\n## What This Is\n\nA pantry.\n\n## Core Value\n\nNothing goes off.\n\n## Requirements\n',
  '.planning/REQUIREMENTS.md':
    '# Requirements: Larder\n\n## v1 Requirements\n\n- [ ] **STOCK-01**: A cook can add an item\n- [ ] **SHARE-01**: A cook can share the stock\n',
  '.planning/ROADMAP.md': `# Roadmap: Larder

## Phases

- [ ] **Phase 1: Pantry** - Keep the stock
- [ ] **Phase 2: Sharing** - Share the stock

## Phase Details

${phase(1, 'Pantry', 'A cook can record the stock', 'STOCK-01')}
${phase(2, 'Sharing', 'A cook can share the stock', 'SHARE-01')}
## Progress

| Phase | Plans Complete | Status | Completed |
|---|---|---|---|
| 1. Pantry | 0/TBD | Not started | - |
| 2. Sharing | 0/TBD | Not started | - |
`,
};

/** The model's way to write a file. As the build command it is allowed under every runtime's `normal`. */
const PUT = `const { mkdirSync, writeFileSync } = require('node:fs');
const [path, hex] = process.argv.slice(2);
if (path) mkdirSync(require('node:path').dirname(path), { recursive: true });
if (path) writeFileSync(path, Buffer.from(hex, 'hex'));
`;

/** Gives a project from `project()` its roadmap and its first commit. */
export async function setUpLarder(box, workflow = {}, settings = {}) {
  const config = { ...settings, workflow: { build_command: 'node put.cjs', research: false, ...workflow } };
  box.write({ ...PLANNING_FILES, 'put.cjs': PUT, '.planning/config.json': JSON.stringify(config) });
  await box.query('roadmap.adopt');
  return box.initGit();
}

/** What a unit was asked to do, with its tools. */
export function briefed({ prompt, shell }) {
  const field = (name) => [...prompt.matchAll(new RegExp(`^${name}: (.+)$`, 'gm'))].at(-1)?.[1];
  const sdk = /`([^`\n]*gsd-sdk[^`\n]*?) query /.exec(prompt)?.[1];
  const query = (words) => shell(`${sdk} query ${words}`);
  const command = /^# The command (\S+)/m.exec(prompt)?.[1];
  const path = field('Plan');
  return {
    prompt,
    role: field('Agent')?.replace('gsd-', '') ?? command ?? 'task',
    phase: command
      ? /(\d+)(?: --\S+)*\s*$/.exec(prompt.split('\n\nWhat was done')[0].split('\n\nYou asked')[0])?.[1]
      : field('Phase'),
    mode: field('Mode'),
    path,
    id: path && /(\d+-\d+)-PLAN/.exec(path)[1],
    faults: prompt.split('Put this right:')[1],
    shell,
    query,
    async json(words) {
      const output = await query(words);
      return JSON.parse(output.slice(output.indexOf('{'), output.lastIndexOf('}') + 1));
    },
    put: (file, text) => shell(`node put.cjs ${file} ${Buffer.from(text).toString('hex')}`),
  };
}

const FOLDERS = { 1: '.planning/phases/01-pantry', 2: '.planning/phases/02-sharing' };
export const phaseFile = (number, name) => `${FOLDERS[number]}/0${number}-${name}.md`;

export function planText(number, part, { action = 'Build it, per D-01.', repair = false, ...more } = {}) {
  return plan({ number: part, action, requirements: number === '1' ? 'STOCK-01' : 'SHARE-01', ...more })
    .replace('02-sharing', FOLDERS[number].split('/').at(-1))
    .replaceAll(`part-${part}`, `part-0${number}-${part}`)
    .replace('wave:', repair ? 'gap_closure: true\nwave:' : 'wave:');
}

export async function buildPlan(unit, { file = `src/part-${unit.id}.js`, code = 'export const ready = true;\n' } = {}) {
  const { commit_flags: flags } = await unit.json(`plan.begin ${unit.path}`);
  const summary = unit.path.replace('PLAN', 'SUMMARY');
  await unit.put(file, code);
  const { hash } = await unit.json(`commit-task 'feat(${unit.id}): build it' ${file} ${flags}`);
  await unit.put(summary, summaryText(file, hash));
  await unit.query(`commit-task 'docs(${unit.id}): summarise the plan' ${summary} ${flags}`);
  return '## PLAN COMPLETE';
}

export const reviewText = (files, finding = '') =>
  `# Code review\n\n${finding}## Files Reviewed\n\n${files.map((file) => `- \`${file}\`\n`).join('')}`;

/** A planner that writes a single plan. */
export const onePlan = ({ phase: number, put }) => put(phaseFile(number, '01-PLAN'), planText(number, '01'));

export const GAPS_REPORT = report('gaps_found', GAP, 'FAIL');

/** Each role doing its job well. Phase 1 gets two plans that can run together, and phase 2 one. */
export const GOOD_WORK = {
  async 'discuss-phase'({ phase: number, query }) {
    await query(`discussion.record ${number} Storage --decisions 'Items are kept in one file'`);
    await query(`discussion.finish ${number} --boundary 'What the roadmap says'`);
  },
  async 'phase-researcher'({ phase: number, put }) {
    await put(phaseFile(number, 'RESEARCH'), '# Research\n\n## Open Questions\n\nNone.\n');
  },
  async planner({ phase: number, mode, put }) {
    const parts = mode === 'gaps' ? ['03'] : number === '1' ? ['01', '02'] : ['01'];
    for (const part of parts)
      await put(phaseFile(number, `${part}-PLAN`), planText(number, part, { repair: mode === 'gaps' }));
    return '## PLANNING COMPLETE';
  },
  'plan-checker': () => '## VERIFICATION PASSED\n\nVerdict: passed',
  executor: (unit) => buildPlan(unit),
  async 'code-reviewer'({ phase: number, json, put }) {
    await put(phaseFile(number, 'REVIEW'), reviewText((await json(`phase.changed-files ${number}`)).files));
  },
  async verifier({ phase: number, put }) {
    await put(phaseFile(number, 'VERIFICATION'), report('passed'));
  },
};

/**
 * A model for every unit. One of `roles` takes the place of the good work: it gets the unit, with `turn` (how often
 * that role has had this subject, from 1) and `asUsual()`. `log` lists the units, such as `planner 1`.
 */
export function team(roles = {}) {
  const log = [];
  async function play(given) {
    const unit = { ...given, ...briefed(given) };
    const name = `${unit.role} ${unit.id ?? unit.phase ?? ''}`.trim();
    log.push(name);
    const asUsual = () => GOOD_WORK[unit.role](unit);
    const turn = log.filter((each) => each === name).length;
    return (roles[unit.role] ?? asUsual)({ ...unit, turn, asUsual });
  }
  return Object.assign(play, { log });
}
