import { type Milestone, sameVersion } from '../../documents/milestones.ts';
import { byPhase, isBacklog, phaseKey, samePhase } from '../../documents/phase-id.ts';
import { type PhaseMention, Roadmap, type RoadmapPhase } from '../../documents/roadmap.ts';
import { archivedPhaseFolders, type PhaseFolder, phaseFolders } from '../../project/phase-folders.ts';
import { loadRoadmap } from '../../project/planning-files.ts';
import type { Project } from '../../project/project.ts';
import { folderProgress, withArchives } from '../phase-listing.ts';
import { folderOf, type PhaseProgress, phaseProgress } from '../progress.ts';
import { sequenceOf } from '../routing/sequence.ts';
import { archivedMilestones } from '../shipped-milestones.ts';
import type { Parts } from './parts.ts';

// Every phase that a project has had, once: those of the roadmap, of its archives, and folders that neither names.

export interface Catalogued {
  progress: PhaseProgress;
  /** Undefined where no file says. */
  version: string | undefined;
  /** One of the phases that routing works through. */
  inHand: boolean;
  /** Its heading, in ROADMAP.md or in an archive of that. */
  described: { roadmap: Roadmap; file: string; section: RoadmapPhase } | undefined;
}

const mentionsIn = ({ phases, checklist }: Roadmap): PhaseMention[] => [
  ...phases,
  ...checklist.filter(({ item }) => item.box),
];

/** Whether one name starts with the other, letters and digits alone. */
function sameName(a: string, b: string): boolean {
  const [first = '', second = ''] = [a, b].map((name) => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, ''));
  return first.startsWith(second) || second.startsWith(first);
}

/** The one milestone whose title spans a phase, as in `v1.1 (Phases 9-17)`. */
function spanning(milestones: readonly Milestone[], { id: { number } }: PhaseFolder): Milestone | undefined {
  const [first, ...others] = milestones.filter(({ version, title }) => {
    const [, from, to] = /phases? (\d+)[\d.]*\s*[-–]\s*(\d+)/i.exec(title) ?? [];
    return version && number !== null && Number(from) <= number && number <= Number(to);
  });
  return first && others.every(({ version }) => sameVersion(version, first.version)) ? first : undefined;
}

class Catalogue {
  readonly entries: Catalogued[] = [];
  private readonly byKey = new Map<string, Catalogued[]>();
  private readonly taken = new Set<string | undefined>();
  private readonly project: Project;

  constructor(project: Project) {
    this.project = project;
  }

  add(progress: PhaseProgress, version: string | undefined, roadmap?: Roadmap, file = '', inHand = false): void {
    const { section, folder, id } = progress;
    const entry = {
      progress,
      version: version || undefined,
      inHand,
      described: roadmap && section && { roadmap, file, section },
    };
    this.entries.push(entry);
    this.byKey.set(phaseKey(id), [...(this.byKey.get(phaseKey(id)) ?? []), entry]);
    this.taken.add(folder?.path);
  }

  isFree = ({ path }: PhaseFolder): boolean => !this.taken.has(path);

  /** Numbers can restart, so a mention is of a known phase only in the same milestone, or under the same name. */
  known({ id, name }: PhaseMention, version = ''): Catalogued | undefined {
    const numbered = this.byKey.get(phaseKey(id))?.filter(({ progress }) => samePhase(progress.id, id)) ?? [];
    return (
      numbered.find((entry) => sameVersion(entry.version ?? '', version)) ??
      numbered.find(({ progress }) => sameName(progress.name, name))
    );
  }

  addRoadmap(roadmap: Roadmap): void {
    for (const mention of mentionsIn(roadmap)) {
      const version = mention.milestone?.version;
      const [progress] = this.known(mention, version) ? [] : withArchives(this.project, [mention]);
      if (!progress) continue;
      const own =
        !progress.folder || this.isFree(progress.folder) ? progress : phaseProgress(this.project, mention, undefined);
      this.add(own, version, roadmap, this.project.scoped('ROADMAP.md'));
    }
  }

  /** An archive is often a copy of the whole roadmap, with other milestones' phases in it. */
  addArchive(version: string, file: string, roadmap: Roadmap): void {
    const milestone: Milestone = {
      version,
      name: '',
      title: '',
      status: 'shipped',
      source: 'heading',
      start: 0,
      end: 0,
    };
    const archived = archivedPhaseFolders(this.project).filter((folder) => sameVersion(folder.archived ?? '', version));
    for (const mention of mentionsIn(roadmap)) {
      if (isBacklog(mention.id) || !sameVersion(mention.milestone?.version || version, version)) continue;
      const section = roadmap.phases.find((phase) => phase === mention);
      const ownFolder = folderOf(mention, byPhase(archived.filter(this.isFree)));
      const known = this.known(mention, version);
      if (known && (!ownFolder || sameVersion(known.version ?? '', version))) {
        known.described ??= section && { roadmap, file, section };
        if (known.progress.complete) known.version ??= version;
        continue;
      }
      const folder = ownFolder ?? folderOf(mention, byPhase(phaseFolders(this.project).filter(this.isFree)));
      this.add(phaseProgress(this.project, { ...mention, milestone }, folder), version, roadmap, file);
    }
  }
}

export function cataloguePhases(project: Project, parts: Parts, part: string): Catalogued[] {
  const catalogue = new Catalogue(project);
  const roadmap = loadRoadmap(project);
  parts.attempt(part, () => {
    for (const phase of sequenceOf(project).phases) {
      // Once the milestone in hand has shipped, its folders may be in its archive.
      const folder = phase.folder ? undefined : withArchives(project, [phase])[0]?.folder;
      const progress = folder ? phaseProgress(project, phase.section ?? phase, folder) : phase;
      catalogue.add(progress, phase.milestone?.version, roadmap, project.scoped('ROADMAP.md'), true);
    }
    if (roadmap) catalogue.addRoadmap(roadmap);
  });
  for (const version of parts.attempt(part, () => archivedMilestones(project)) ?? []) {
    const file = project.scoped(`milestones/${version}-ROADMAP.md`);
    parts.attempt(part, () => catalogue.addArchive(version, file, new Roadmap(project.read(file) ?? '')));
  }
  const folders = [archivedPhaseFolders, phaseFolders].flatMap(
    (list) => parts.attempt(part, () => list(project)) ?? [],
  );
  for (const folder of folders.filter(catalogue.isFree)) {
    const version = folder.archived ?? spanning(roadmap?.milestones ?? [], folder)?.version;
    parts.attempt(part, () => catalogue.add(folderProgress(project, folder), version));
  }
  return catalogue.entries;
}
