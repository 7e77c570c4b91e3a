import { basename } from 'node:path';
import { Markdown } from '../../documents/markdown.ts';
import { readBlockers } from '../../documents/state-entries.ts';
import type { ThreadStatus } from '../../documents/thread.ts';
import { loadRoadmap, loadState } from '../../project/planning-files.ts';
import { Project } from '../../project/project.ts';
import { Scan } from '../../project/scan.ts';
import type { Place } from '../graph/model.ts';
import { examine, usualAreas } from '../health/doctor.ts';
import { type DoctorReport, reportOf } from '../health/report.ts';
import { runCost } from '../ledger/cost.ts';
import type { Spend } from '../ledger/spend.ts';
import { skippedText } from '../ledger/wording.ts';
import type { Progress } from '../progress.ts';
import { finishedProgress } from '../reports/milestone-table.ts';
import { nextAction, type Route, type RouteSummary, summariseRoute } from '../routing/next-action.ts';
import { sequenceOf } from '../routing/sequence.ts';
import { snapshotOf } from '../state-snapshot.ts';
import { milestoneInfo } from '../state-summary.ts';
import { listThreads } from '../threads.ts';
import { scanTodos } from '../todos.ts';
import { withTypedCommands } from '../typed-command.ts';
import { Parts, type Problem } from './parts.ts';
import { type PhaseRow, phaseState, versionInHand } from './roadmap.ts';

export interface PhaseInBrief extends Pick<PhaseRow, 'ref' | 'number' | 'name' | 'goal' | 'status' | 'standing'> {
  plans: number;
  plans_done: number;
}

export interface Position {
  milestone: { version: string; name: string } | null;
  /** The one that the work is on, by the disk. */
  phase: PhaseInBrief | null;
  /** These three are in STATE.md's words. */
  status: string | null;
  last_activity: string | null;
  paused_at: string | null;
}

export interface Next extends RouteSummary {
  /** What to type in this copy's runtime: the command with its arguments, else the remedy. Empty if there is neither. */
  line: string;
}

/** A part is null when it cannot be worked out. `problems` says why, and what a part has had to leave out. */
export interface Overview {
  /** The title of PROJECT.md, else the folder's name. */
  project: string;
  workstream: string | null;
  workstreams: string[];
  has_planning: boolean;
  position: Position | null;
  /** Of the milestone in hand. */
  progress: (Progress & { phases: PhaseInBrief[] }) | null;
  next: Next | null;
  blockers: (Place & { text: string })[] | null;
  doctor: Pick<DoctorReport, 'status' | 'counts' | 'findings' | 'omitted'> | null;
  threads: { slug: string; title: string; status: ThreadStatus; updated: string | null; path: string }[] | null;
  todos: { title: string; area: string; priority: string | null; created: string; path: string }[] | null;
  /** What headless runs have spent. `run.cost` breaks it down. */
  cost: { runs: number; total: Spend } | null;
  problems: Problem[];
}

function titleOf(project: Project): string | undefined {
  const { headings } = new Markdown(project.read(project.shared('PROJECT.md')) ?? '');
  return headings.find(({ level }) => level === 1)?.title.replace(/^project\s*(?:[:—–-]\s*|$)/i, '');
}

function phasesInBrief(project: Project, parts: Parts): PhaseInBrief[] {
  return sequenceOf(project).phases.map((phase) => ({
    ref: phase.folder?.path ?? phase.id.text,
    number: phase.id.text,
    name: phase.name,
    goal: (phase.section && loadRoadmap(project)?.fieldText(phase.section, 'Goal')) ?? null,
    ...phaseState(project, phase, parts, 'progress'),
    plans: phase.plans,
    plans_done: phase.done,
  }));
}

function positionOf(project: Project, route: Route | null, phases: readonly PhaseInBrief[]): Position {
  const state = loadState(project);
  const stated = state && snapshotOf(state);
  const version = versionInHand(project);
  const { name } = milestoneInfo(project);
  const ref = route?.phase?.folder?.path ?? route?.phase?.id.text;
  return {
    milestone: version ? { version, name: name === 'milestone' ? '' : name } : null,
    phase: phases.find((phase) => phase.ref === ref) ?? null,
    status: stated?.status_text ?? stated?.status ?? null,
    last_activity: [stated?.last_activity, stated?.last_activity_desc].filter(Boolean).join(' — ') || null,
    paused_at: stated?.paused_at ?? null,
  };
}

function nextOf({ host }: Project, route: Route): Next {
  const summary = summariseRoute(route);
  const command = withTypedCommands(host, summary.command || (summary.remedy ?? ''));
  return { ...summary, line: `${command} ${summary.args}`.trim() };
}

function blockersOf(project: Project): Overview['blockers'] {
  const markdown = loadState(project)?.markdown;
  const open = markdown ? readBlockers(markdown).filter(({ resolved }) => !resolved) : [];
  return open.map(({ text, start }) => ({
    text,
    file: project.scoped('STATE.md'),
    line: markdown?.lineAt(start)?.number ?? 1,
  }));
}

function threadsOf(project: Project, parts: Parts): Overview['threads'] {
  const noting = new Project({ ...project.host, warn: (message) => parts.note('threads', message) }, project);
  return listThreads(noting)
    .filter(({ status }) => status !== 'resolved')
    .map(({ slug, title, status, updated, path }) => ({ slug, title, status, updated, path }));
}

function todosOf(project: Project, parts: Parts): Overview['todos'] {
  const scan = new Scan(project);
  const todos = scanTodos(scan);
  for (const error of scan.errors) parts.note('todos', error);
  return todos.map(({ title, area, priority = null, created, path }) => ({ title, area, priority, created, path }));
}

function costOf(project: Project, parts: Parts): Overview['cost'] {
  const { runs, total, skipped } = runCost(project);
  if (skipped) parts.note('cost', skippedText(skipped));
  return { runs, total };
}

async function doctorOf(project: Project): Promise<Overview['doctor']> {
  const examination = await examine(project, usualAreas(), false);
  const { status, counts, findings, omitted } = reportOf(project.host, examination, { all: true });
  return { status, counts, findings, omitted };
}

export async function overviewOf(project: Project): Promise<Overview> {
  const parts = new Parts();
  const readable = parts.readable(project, 'position', 'progress');
  // A next step that is worked out around an unreadable file could be the wrong one, so this takes the project as it is.
  const route = parts.attempt('next', () => nextAction(project));
  const phases = parts.attempt('progress', () => phasesInBrief(readable, parts));
  const open = (phase: number): boolean => !['done', 'set_aside'].includes(phases?.[phase]?.status ?? '');
  return {
    project: parts.attempt('project', () => titleOf(project)) || basename(project.root),
    workstream: project.workstream ?? null,
    workstreams: parts.attempt('workstreams', () => project.names(project.shared('workstreams'), 'directory')) ?? [],
    has_planning: project.hasPlanning,
    position: parts.attempt('position', () => positionOf(readable, route, phases ?? [])),
    progress: phases && { ...finishedProgress(readable, (_, at) => !open(at)), phases },
    next: route && parts.attempt('next', () => nextOf(project, route)),
    blockers: parts.attempt('blockers', () => blockersOf(project)),
    doctor: await doctorOf(project).catch((thrown) => parts.failed('doctor', thrown)),
    threads: parts.attempt('threads', () => threadsOf(project, parts)),
    todos: parts.attempt('todos', () => todosOf(project, parts)),
    cost: parts.attempt('cost', () => costOf(project, parts)),
    problems: parts.problems,
  };
}
