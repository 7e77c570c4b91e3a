import { progressBar } from '../../documents/progress-bar.ts';
import { formatTable } from '../../documents/tables.ts';
import type { Project } from '../../project/project.ts';
import { listed } from '../listing.ts';
import { phaseStatus } from '../phases.ts';
import { type PhaseProgress, type Progress, sumOf, withPercent } from '../progress.ts';
import { isFinished, phaseStep, unmetDependencies } from '../routing/phase-step.ts';
import { sequenceOf } from '../routing/sequence.ts';
import type { PhaseAction } from '../routing/step.ts';
import { milestoneInfo } from '../state-summary.ts';

export interface PhaseRow {
  number: string;
  name: string;
  plans: number;
  summaries: number;
  status: string;
  /** Routing has nothing left for it. */
  finished: boolean;
}

/** A phase as `progress` and `stats` list it. `unplanned` is the status of an open phase with no folder. */
export function phaseRow(project: Project, phase: PhaseProgress): PhaseRow {
  const unplanned = phase.mark ? 'Complete' : phase.folder ? 'Pending' : 'Not Started';
  return {
    number: (phase.folder ?? phase).id.text,
    name: phase.name,
    plans: phase.plans,
    summaries: phase.summaries,
    status: phase.plans ? phaseStatus(project, phase.folder) : unplanned,
    finished: isFinished(project, phase),
  };
}

const STANDINGS: Record<PhaseAction, string> = {
  discuss: 'Not started',
  plan: 'Ready to plan',
  'plan-gaps': 'Has gaps to close',
  execute: 'Ready to execute',
  verify: 'Needs verifying',
  accept: 'Needs your checks',
  complete: 'Ready to close',
};

/** Where a phase stands, in a few words. */
export function standing(project: Project, phase: PhaseProgress): string {
  const action = phaseStep(project, phase)?.action;
  if (!action) return phase.mark === 'set_aside' ? 'Set aside' : 'Done';
  if (action !== 'execute') return STANDINGS[action];
  if (phase.done) return 'In progress';
  const [unmet] = unmetDependencies(project, phase);
  return unmet ? `Planned, waits for ${unmet.id.text}` : STANDINGS.execute;
}

export function milestoneTitle(project: Project): string {
  const { version, name } = milestoneInfo(project);
  return listed(name === 'milestone' ? version : `${version} ${name}`, 100);
}

/** The milestone's counts, where a phase is complete only once routing has nothing left for it. */
export function finishedProgress(
  project: Project,
  isDone: (phase: PhaseProgress, place: number) => boolean = (phase) => isFinished(project, phase),
): Progress {
  const { phases } = sequenceOf(project);
  const counts = withPercent({
    total_phases: phases.length,
    completed_phases: phases.filter(isDone).length,
    total_plans: sumOf(phases, 'plans'),
    completed_plans: sumOf(phases, 'done'),
  });
  return counts.completed_phases === phases.length && phases.length ? { ...counts, percent: 100 } : counts;
}

/** The bar, with the counts behind it. */
export function progressLine(project: Project): string {
  const counts = finishedProgress(project);
  const plans = counts.total_plans ? `, ${counts.completed_plans} of ${counts.total_plans} plans run` : '';
  return `${progressBar(counts.percent)} (${counts.completed_phases} of ${counts.total_phases} phases done${plans})`;
}

const MAX_ROWS = 30;
const ROWS_BEFORE = 3;

export interface Column {
  title: string;
  cell(phase: PhaseProgress): string;
}

/** The milestone's phases. A long one is cut to the rows around its first open phase. */
export function milestoneTable(project: Project, more: readonly Column[] = []): string {
  const { phases } = sequenceOf(project);
  if (!phases.length) return 'The milestone has no phases.';
  const open = phases.findIndex((phase) => !isFinished(project, phase));
  const start = Math.max(0, Math.min(open < 0 ? Infinity : open - ROWS_BEFORE, phases.length - MAX_ROWS));
  const shown = phases.slice(start, start + MAX_ROWS);
  const table = formatTable(
    ['Phase', 'Name', 'Plans', 'Status', ...more.map(({ title }) => title)],
    shown.map((phase) => [
      listed(phase.id.text, 24),
      listed(phase.name, 50),
      phase.plans ? `${phase.done}/${phase.plans}` : '-',
      standing(project, phase),
      ...more.map(({ cell }) => listed(cell(phase), 24)),
    ]),
  );
  const later = phases.length - start - shown.length;
  const omitted = [start && `${start} earlier, all done`, later && `${later} later`].filter(Boolean).join('; ');
  return omitted ? `${table}\n\nNot shown: ${omitted}.` : table;
}
