import { paddedPhase, parsePhaseId } from '../../documents/phase-id.ts';
import type { Project } from '../../project/project.ts';
import type { RunStarted, Task } from './entry.ts';
import { readEntries } from './journal.ts';
import { isInScope } from './runs.ts';
import { addSpend, noSpend, type Spend, spendOf, unreportedSpend } from './spend.ts';
import { unknownRun } from './status.ts';

export const GROUPS = ['phase', 'agent', 'model'] as const;
export type Group = (typeof GROUPS)[number];

export interface CostRow extends Spend {
  /** Null for units with no phase, no agent or no known model. */
  name: string | null;
}

export interface RunCost {
  runs: number;
  total: Spend;
  /** The most tokens first. */
  groups: Record<Group, CostRow[]>;
  skipped: number;
}

/** `3` and `03` are one phase, and the phases of two workstreams are not. */
function phaseName(project: Project, { phase }: Task, start: RunStarted | undefined): string | null {
  if (!phase) return null;
  const id = parsePhaseId(phase);
  const stream = start?.workstream && !project.workstream ? `${start.workstream}/` : '';
  return stream + (id ? paddedPhase(id) : phase);
}

/** What the units of every run, or of one, have spent. */
export function runCost(project: Project, only?: string): RunCost {
  const entries = readEntries(project);
  const starts = new Map<string, RunStarted>();
  const running = new Map<string, Task & { run: string }>();
  const runs = new Set<string>();
  const sums: Record<Group, Map<string | null, Spend>> = { phase: new Map(), agent: new Map(), model: new Map() };
  let total = noSpend();
  const add = (task: Task & { run: string }, model: string | null, spend: Spend): void => {
    const names = { phase: phaseName(project, task, starts.get(task.run)), agent: task.agent ?? null, model };
    total = addSpend(total, spend);
    for (const group of GROUPS)
      sums[group].set(names[group], addSpend(sums[group].get(names[group]) ?? noSpend(), spend));
  };
  for (const entry of entries) {
    if (entry.type === 'run_started') starts.set(entry.run, entry);
    if (only ? entry.run !== only : !isInScope(project, starts.get(entry.run))) continue;
    runs.add(entry.run);
    if (entry.type !== 'unit' && entry.type !== 'task') continue;
    const key = `${entry.run} ${entry.task}`;
    if (entry.type === 'task' && entry.state === 'running') running.set(key, entry);
    else running.delete(key);
    if (entry.type === 'unit') add(entry, entry.model, spendOf(entry));
  }
  if (only && !runs.size) throw unknownRun(only);
  for (const task of running.values()) add(task, null, unreportedSpend());
  const rows = (group: Group): CostRow[] =>
    [...sums[group]].map(([name, spend]) => ({ name, ...spend })).sort((a, b) => b.total_tokens - a.total_tokens);
  const groups = { phase: rows('phase'), agent: rows('agent'), model: rows('model') };
  return { runs: runs.size, total, groups, skipped: entries.skipped };
}
