import { type Dependency, readDependencies } from '../../documents/phase-dependencies.ts';
import { byPhase, comparePhases, matchPhase, phaseKey } from '../../documents/phase-id.ts';
import { phaseFolders } from '../../project/phase-folders.ts';
import { loadRoadmap, loadState } from '../../project/planning-files.ts';
import type { Project } from '../../project/project.ts';
import { closestByName } from '../phases.ts';
import { milestonePhases, type PhaseProgress } from '../progress.ts';

/** The milestone's phases in the order in which they are worked on, and how far along it the project is. */
export interface Sequence {
  phases: PhaseProgress[];
  places: Map<PhaseProgress, number>;
  byKey: Map<string, PhaseProgress[]>;
  /** The phase that STATE.md names. */
  stated: PhaseProgress | undefined;
  /** The place of the last phase that has a summary, or of the stated one if that is later. -1 with neither. */
  reached: number;
}

export function sequenceOf(project: Project): Sequence {
  return project.once('phase sequence', () => {
    const phases = [...milestonePhases(project)];
    // Numbers under different prefixes, and labels, say nothing of order; the roadmap's own order does.
    if (phases.every(({ id }) => id.prefix === phases[0]?.id.prefix)) phases.sort((a, b) => comparePhases(a.id, b.id));
    const position = loadState(project)?.position;
    const named = position?.phase ? matchPhase(position.phase, phases) : [];
    const stated = closestByName(position?.phaseName ?? '', named, ({ name }) => name) ?? named[0];
    return {
      phases,
      places: new Map(phases.map((phase, place) => [phase, place])),
      byKey: byPhase(phases),
      stated,
      reached: phases.findLastIndex((phase) => phase.summaries > 0 || phase === stated),
    };
  });
}

/** Those of some phases that one item of a `Depends on` means. */
export function phasesMeant(
  { first, last }: Dependency,
  { phases, byKey }: Pick<Sequence, 'phases' | 'byKey'>,
): PhaseProgress[] {
  if (last) {
    return phases.filter(
      ({ id }) =>
        id.prefix === first.prefix &&
        comparePhases(first, id) <= 0 &&
        comparePhases(id, { ...last, prefix: id.prefix }) <= 0,
    );
  }
  // `LINK-02` is a requirement unless a phase really has that prefix.
  return (byKey.get(phaseKey(first)) ?? []).filter(
    (other) => !first.prefix || first.prefix === other.id.prefix || first.prefix === other.folder?.id.prefix,
  );
}

/** The milestone's phases that this one's `Depends on` names. One of an earlier milestone holds nothing up. */
export function dependenciesOf(project: Project, phase: PhaseProgress): PhaseProgress[] {
  const written = phase.section && loadRoadmap(project)?.fieldText(phase.section, 'Depends on');
  if (!written) return [];
  const found = readDependencies(written).flatMap((dependency) => phasesMeant(dependency, sequenceOf(project)));
  return [...new Set(found)].filter((other) => other !== phase);
}

/** What to type for a phase: its number, or its folder's name where the number fits several folders. */
export function phaseArgument(project: Project, { id, folder }: PhaseProgress): string {
  if (!folder) return id.text;
  const folders = project.once('folders by phase', () => byPhase(phaseFolders(project)));
  const fitting = matchPhase(id, folders.get(phaseKey(id)) ?? []);
  return fitting.length === 1 && !folder.archived ? id.text : folder.name;
}
