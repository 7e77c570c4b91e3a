import type { Project } from '../../project/project.ts';
import type { TaskKind, Tier } from './entry.ts';
import { readEntries } from './journal.ts';

/** An untried model counts as three successes in four trials, so one bad result does not condemn it. */
export const PRIOR_SUCCESSES = 3;
export const PRIOR_WEIGHT = 4;

export interface Tally {
  successes: number;
  trials: number;
}

export const successRate = ({ successes, trials }: Tally): number =>
  (successes + PRIOR_SUCCESSES) / (trials + PRIOR_WEIGHT);

export interface Outcomes extends Tally {
  runtime: string;
  model: string | null;
  kind: TaskKind;
  tier: Tier | undefined;
}

/** The journal's trials, added up for each runtime, model, kind of task and tier. */
export function learnedOutcomes(project: Project): { rows: Outcomes[]; skipped: number } {
  const rows = new Map<string, Outcomes>();
  const entries = readEntries(project);
  for (const entry of entries) {
    if (entry.type !== 'trial') continue;
    const { runtime, model, kind, tier } = entry;
    const key = JSON.stringify([runtime, model, kind, tier]);
    const row = rows.get(key) ?? { runtime, model, kind, tier, successes: 0, trials: 0 };
    rows.set(key, { ...row, successes: row.successes + Number(entry.success), trials: row.trials + 1 });
  }
  return { rows: [...rows.values()], skipped: entries.skipped };
}

export const tallyOf = (rows: readonly Tally[]): Tally => ({
  successes: rows.reduce((sum, row) => sum + row.successes, 0),
  trials: rows.reduce((sum, row) => sum + row.trials, 0),
});

export interface ModelRate extends Omit<Outcomes, 'tier'> {
  rate: number;
}

/** One row for each model and kind of task, whatever tier it served: by kind, then the best first. */
export function modelRates(outcomes: readonly Outcomes[]): ModelRate[] {
  const rates = new Map<string, ModelRate>();
  for (const row of outcomes) {
    const { runtime, model, kind } = row;
    const key = JSON.stringify([runtime, model, kind]);
    const tally = tallyOf([row, rates.get(key) ?? { successes: 0, trials: 0 }]);
    rates.set(key, { runtime, model, kind, ...tally, rate: Math.round(successRate(tally) * 1e4) / 1e4 });
  }
  return [...rates.values()].sort((a, b) => (a.kind === b.kind ? b.rate - a.rate : a.kind < b.kind ? -1 : 1));
}
