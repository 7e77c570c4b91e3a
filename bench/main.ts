import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { formatTable } from '../sdk/src/documents/tables.ts';
import { generateProject } from './generate.ts';
import { reportHooks } from './hooks.ts';
import { reportInstaller } from './installer.ts';
import { type Case, measure, peakMemory } from './measure.ts';

const PLAN = '.planning/phases/06-feature-6/06-01-PLAN.md';

/** These read the whole roadmap, or every phase's folder, so they are run on projects of every size. */
const WHOLE_PROJECT = ['roadmap.analyze', 'state.json', 'init.plan-phase 6', 'init.progress'];
/** What the dashboard asks for, timed on the real projects that are named. */
const VIEWS = ['view.overview', 'view.roadmap', 'view.files', 'view.search absent-word'];
const OTHERS = [
  'current-timestamp',
  'generate-slug Password reset',
  'config-get workflow.research',
  'resolve-model gsd-planner',
  'prompt.get plan-phase/gaps',
  'thread.list',
  `frontmatter.get ${PLAN}`,
  'roadmap.get-phase 6',
  `verify.plan-structure ${PLAN}`,
  'check.requirement-coverage 6',
  'check.decision-coverage-plan 6',
];

/** Phases and plans. The last three double, to show how time grows. */
const SIZES = [
  [10, 30],
  [157, 523],
  [375, 1250],
  [750, 2500],
  [1500, 5000],
] as const;

const { values, positionals } = parseArgs({
  options: { rounds: { type: 'string' }, hooks: { type: 'boolean' }, installer: { type: 'boolean' } },
  allowPositionals: true,
});
const rounds = Number(values.rounds ?? 41);
if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds must be a whole number, 1 or more');

const home = mkdtempSync(join(tmpdir(), 'gsd-bench-'));
const sdk = join(home, 'runtime/get-shit-done/bin/gsd-sdk.cjs');

function report(title: string, cwd: string, queries: readonly string[], phases?: number): void {
  const cases: Case[] = [
    { label: 'an empty Node script', argv: [join(home, 'empty.cjs')], cwd },
    ...queries.map((query) => ({ label: query.split(' ')[0] ?? '', argv: [sdk, 'query', ...query.split(' ')], cwd })),
  ];
  const times = measure(cases, rounds, home);
  const floor = times[0] ?? Number.NaN;
  const rows = cases.map((each, i) => {
    const time = times[i] ?? Number.NaN;
    const perPhase = phases && i ? ((1000 * (time - floor)) / phases).toFixed(0) : '';
    return [each.label, time.toFixed(1), (time / floor).toFixed(2), perPhase, peakMemory(each, home).toFixed(0)];
  });
  console.log(`\n${title}\n\n${formatTable(['Call', 'ms', 'Ratio', 'µs a phase above the floor', 'Peak MB'], rows)}`);
}

try {
  // The installed copy is what prompts call, so that is what is timed.
  const dist = resolve(import.meta.dirname, '../dist');
  execFileSync(process.execPath, [join(dist, 'bin/install.cjs'), '--claude', '--config-dir', join(home, 'runtime')], {
    env: { HOME: home },
  });
  writeFileSync(join(home, 'empty.cjs'), '');
  console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}; medians of ${rounds} runs`);

  const everything = !values.hooks && !values.installer;
  if (everything || values.installer) reportInstaller(home, dist, rounds);
  if (everything || values.hooks) reportHooks(home, join(home, 'runtime/get-shit-done'), rounds);
  for (const [phases, plans] of everything ? SIZES : []) {
    const cwd = join(home, `project-${phases}`);
    generateProject(cwd, phases, plans);
    report(
      `${phases} phases, ${plans} plans`,
      cwd,
      phases === 10 ? [...WHOLE_PROJECT, ...OTHERS] : WHOLE_PROJECT,
      phases,
    );
  }
  for (const folder of positionals) {
    const cwd = resolve(process.env.INIT_CWD ?? '.', folder);
    report(basename(cwd), cwd, [...WHOLE_PROJECT, ...VIEWS]);
  }
} finally {
  rmSync(home, { recursive: true, force: true });
}
