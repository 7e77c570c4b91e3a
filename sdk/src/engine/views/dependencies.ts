import { sameVersion } from '../../documents/milestones.ts';
import { type Dependency, readDependencies } from '../../documents/phase-dependencies.ts';
import { byPhase, phaseKey, samePhase } from '../../documents/phase-id.ts';
import type { Project } from '../../project/project.ts';
import { groupBy } from '../graph/model.ts';
import { phasesMeant } from '../routing/sequence.ts';
import { byVersion } from '../shipped-milestones.ts';
import { type Catalogued, cataloguePhases } from './catalogue.ts';
import { Parts, type Problem } from './parts.ts';
import { refOf } from './roadmap.ts';

export interface DependencyView {
  /** Each is a `ref` of `view.roadmap`. */
  dependencies: { phase: string; depends_on: string }[];
  problems: Problem[];
}

const areTogether = (a: Catalogued, b: Catalogued): boolean =>
  (a.inHand && b.inHand) || (a.inHand === b.inHand && sameVersion(a.version ?? '', b.version ?? ''));

/** Numbers can restart, so a number means the phase of the same milestone, else that of the nearest earlier one. */
function nearest(entry: Catalogued, { first }: Dependency, fitting: readonly Catalogued[]): Catalogued[] {
  const own = fitting.filter((other) => areTogether(entry, other));
  if (own.some(({ progress }) => samePhase(progress.id, first))) return own;
  const isLater = ({ version }: Catalogued): boolean =>
    version !== undefined && entry.version !== undefined && byVersion(version, entry.version) > 0;
  return [...groupBy(fitting, ({ progress }) => phaseKey(progress.id)).values()].flatMap((namesakes) => {
    const inOrder = namesakes.toSorted((a, b) => byVersion(a.version ?? '', b.version ?? ''));
    return (
      namesakes.find((other) => own.includes(other)) ?? inOrder.findLast((other) => !isLater(other)) ?? inOrder[0] ?? []
    );
  });
}

/** What each phase's `Depends on` names, in the roadmap and its archives. Unlike routing, it looks across milestones. */
export function dependencyView(given: Project): DependencyView {
  const parts = new Parts();
  const entries = cataloguePhases(parts.readable(given, 'dependencies'), parts, 'dependencies');
  const entryOf = new Map(entries.map((entry) => [entry.progress, entry]));
  const phases = [...entryOf.keys()];
  const all = { phases, byKey: byPhase(phases) };
  const dependencies = entries.flatMap((entry) => {
    const written = entry.described?.roadmap.fieldText(entry.described.section, 'Depends on') ?? '';
    const found = readDependencies(written).flatMap((dependency) => {
      const fitting = phasesMeant(dependency, all).flatMap((phase) => entryOf.get(phase) ?? []);
      return nearest(entry, dependency, fitting);
    });
    return [...new Set(found)].flatMap((other) =>
      other === entry ? [] : { phase: refOf(entry), depends_on: refOf(other) },
    );
  });
  return { dependencies, problems: parts.problems };
}
