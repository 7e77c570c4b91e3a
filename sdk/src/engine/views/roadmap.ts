import { Markdown } from '../../documents/markdown.ts';
import { type Milestone, type MilestoneStatus, readMilestones, sameVersion } from '../../documents/milestones.ts';
import { comparePhases, isBacklog } from '../../documents/phase-id.ts';
import { phaseFiles } from '../../project/phase-folders.ts';
import { loadRoadmap, loadState } from '../../project/planning-files.ts';
import type { Project } from '../../project/project.ts';
import type { Place } from '../graph/model.ts';
import type { PhaseProgress } from '../progress.ts';
import { standing } from '../reports/milestone-table.ts';
import { phaseStep } from '../routing/phase-step.ts';
import { archivedMilestones, byVersion } from '../shipped-milestones.ts';
import { milestoneInfo } from '../state-summary.ts';
import { type Catalogued, cataloguePhases } from './catalogue.ts';
import { Parts, type Problem } from './parts.ts';

/** `attention` has gaps, or waits for a person's checks. `unknown` comes with a problem that says why. */
export type PhaseState = 'not_started' | 'planned' | 'in_progress' | 'attention' | 'done' | 'set_aside' | 'unknown';

export interface PlanRow {
  id: string;
  path: string;
  status: 'pending' | 'done';
  /** The path of its summary. */
  summary: string | null;
}

export interface PhaseRow {
  /** What `view.phase` takes. Unlike the number, it is unique. */
  ref: string;
  number: string;
  name: string;
  goal: string | null;
  status: PhaseState;
  /** The same in a few words, such as "Ready to plan". */
  standing: string;
  directory: string | null;
  /** Its heading in the roadmap, or in an archive of that. */
  defined: Place | null;
  plans: PlanRow[];
}

export interface MilestoneRow {
  /** Null for the backlog, and for phases that no file puts in a milestone. */
  version: string | null;
  name: string;
  status: MilestoneStatus | 'backlog';
  /** It is the milestone in hand, which may have shipped. */
  current: boolean;
  /** When it shipped. */
  date: string | null;
  phases: PhaseRow[];
}

export interface RoadmapView {
  /** By version, oldest first, then those with none. */
  milestones: MilestoneRow[];
  problems: Problem[];
}

type Standing = Pick<PhaseRow, 'status' | 'standing'>;

function knownState(project: Project, phase: PhaseProgress): Standing {
  const action = phaseStep(project, phase)?.action;
  const at = (status: PhaseState) => ({ status, standing: standing(project, phase) });
  if (!action) return at(phase.mark === 'set_aside' ? 'set_aside' : 'done');
  if (action === 'discuss' || action === 'plan') return at('not_started');
  if (action === 'plan-gaps' || action === 'accept') return at('attention');
  return at(action === 'execute' && !phase.done ? 'planned' : 'in_progress');
}

export function phaseState(project: Project, phase: PhaseProgress, parts: Parts, part: string): Standing {
  const isClosed = parts.absent.includes(phase.folder?.path ?? project.scoped('phases'));
  const known = isClosed ? null : parts.attempt(part, () => knownState(project, phase));
  return known ?? { status: 'unknown', standing: 'Unreadable' };
}

export const refOf = ({ progress: { folder, id }, version, inHand }: Catalogued): string =>
  folder?.path ?? (inHand || !version ? id.text : `${version}/${id.text}`);

export function phaseRowOf(project: Project, entry: Catalogued, parts: Parts, part: string): PhaseRow {
  const { progress, described } = entry;
  const directory = progress.folder?.path ?? null;
  const plans = directory ? parts.attempt(part, () => phaseFiles(project, directory).plans) : [];
  return {
    ref: refOf(entry),
    number: progress.id.text,
    name: progress.name,
    goal: described?.roadmap.fieldText(described.section, 'Goal') ?? null,
    ...phaseState(project, progress, parts, part),
    directory,
    defined: described ? { file: described.file, line: described.section.heading.line.number } : null,
    plans: (plans ?? []).map(({ id, file, summary }) => ({
      id: id || file,
      path: `${directory}/${file}`,
      status: summary ? 'done' : 'pending',
      summary: summary ? `${directory}/${summary}` : null,
    })),
  };
}

/** The version of the milestone in hand, if any file names one. */
export function versionInHand(project: Project): string | undefined {
  const isNamed = loadState(project)?.milestone || loadRoadmap(project)?.milestones.some(({ version }) => version);
  return isNamed ? milestoneInfo(project).version : undefined;
}

/** An entry of MILESTONES.md has shipped unless it says otherwise. */
function loggedMilestones(project: Project): Milestone[] {
  const log = new Markdown(project.read(project.scoped('MILESTONES.md')) ?? '');
  return readMilestones(log, ({ level }) => level > 2).map((entry) =>
    entry.status === 'unknown' && entry.source === 'heading' ? { ...entry, status: 'shipped' } : entry,
  );
}

function byNumber(entries: Catalogued[]): Catalogued[] {
  const isComparable = entries.every(({ progress }) => progress.id.prefix === entries[0]?.progress.id.prefix);
  return isComparable ? entries.toSorted((a, b) => comparePhases(a.progress.id, b.progress.id)) : entries;
}

export function roadmapView(given: Project): RoadmapView {
  const parts = new Parts();
  const part = 'milestones';
  const project = parts.readable(given, part);
  const inHand = versionInHand(project);
  const entries = cataloguePhases(project, parts, part);
  const archived = parts.attempt(part, () => archivedMilestones(project)) ?? [];
  const mentions = [
    ...(loadRoadmap(project)?.milestones ?? []),
    ...(parts.attempt(part, () => loggedMilestones(project)) ?? []),
  ];
  const rows = (chosen: Catalogued[]): PhaseRow[] =>
    byNumber(chosen).map((entry) => phaseRowOf(project, entry, parts, part));
  const versionOf = (entry: Catalogued): string | undefined => entry.version ?? (entry.inHand ? inHand : undefined);
  const inBacklog = ({ progress }: Catalogued): boolean => isBacklog(progress.id);

  const versions = [
    inHand,
    ...mentions.map(({ version }) => version),
    ...entries.map(versionOf),
    ...archived.filter((name) => /^v\d/i.test(name)),
  ]
    .flatMap((version) => version || [])
    .filter((version, at, all) => all.findIndex((other) => sameVersion(other, version)) === at);
  const versioned = versions.sort(byVersion).map((version): MilestoneRow => {
    const own = mentions.filter((mention) => sameVersion(mention.version, version));
    const current = inHand !== undefined && sameVersion(inHand, version);
    const isArchived = archived.some((other) => sameVersion(other, version));
    const stated = own.find(({ status }) => status !== 'unknown')?.status;
    const hasShipped = stated === 'shipped' || (isArchived && !(current && stated));
    const status = hasShipped ? 'shipped' : current ? 'active' : (stated ?? 'unknown');
    const dates = status === 'shipped' ? own.flatMap(({ title }) => /\d{4}-\d\d-\d\d/.exec(title)?.[0] ?? []) : [];
    const name = own.find((mention) => mention.name)?.name ?? (current ? milestoneInfo(project).name : '');
    const phases = rows(entries.filter((entry) => !inBacklog(entry) && sameVersion(versionOf(entry) ?? '', version)));
    return { version, name: name === 'milestone' ? '' : name, status, current, date: dates[0] ?? null, phases };
  });
  const loose = entries.filter((entry) => !inBacklog(entry) && !versionOf(entry));
  const group = (name: string, status: MilestoneRow['status'], chosen: Catalogued[]): MilestoneRow[] =>
    chosen.length
      ? [{ version: null, name, status, current: status === 'active', date: null, phases: rows(chosen) }]
      : [];
  const milestones = [
    ...versioned,
    ...group(
      'Phases',
      'active',
      loose.filter((entry) => entry.inHand),
    ),
    ...group(
      'In no milestone',
      'unknown',
      loose.filter((entry) => !entry.inHand),
    ),
    ...group('Backlog', 'backlog', entries.filter(inBacklog)),
  ];
  return { milestones, problems: parts.problems };
}
