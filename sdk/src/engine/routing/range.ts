import { GsdError } from '../../errors.ts';
import type { Project } from '../../project/project.ts';
import { namedProgress } from '../phase-listing.ts';
import { requirePhase } from '../phases.ts';
import type { PhaseProgress } from '../progress.ts';
import { sequenceOf } from './sequence.ts';

/** One phase, or those from one to another. */
export type Range = Partial<Record<'phase' | 'from' | 'to', string>>;

/** Undefined when nothing bounds the range. */
export function phasesInRange(project: Project, { phase, from, to }: Range): PhaseProgress[] | undefined {
  const find = (typed: string): PhaseProgress => namedProgress(project, requirePhase(project, typed));
  if (!from && !to) return phase ? [find(phase)] : undefined;
  if (phase) throw new GsdError('usage', 'Give one phase, or a range with --from and --to, but not both.');
  const { phases, places } = sequenceOf(project);
  const placeOf = (typed: string): number => {
    const place = places.get(find(typed));
    if (place !== undefined) return place;
    throw new GsdError(
      'phase_not_found',
      `Phase ${typed} is not in the current milestone, so it cannot bound a range.`,
    );
  };
  const range = phases.slice(from ? placeOf(from) : 0, to ? placeOf(to) + 1 : undefined);
  if (range.length) return range;
  throw new GsdError('usage', `Phase ${from} comes after phase ${to}. Swap --from and --to.`);
}
