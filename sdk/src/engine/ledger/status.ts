import { GsdError } from '../../errors.ts';
import type { Project } from '../../project/project.ts';
import type { Asked, Control, Permissions, RunOutcome, RunStarted, Task, TaskState } from './entry.ts';
import { entriesFromEnd, JOURNAL_FILE } from './journal.ts';
import { activeRunner } from './runner-lock.ts';
import { type Run, type RunState, runsFromEnd } from './runs.ts';
import type { Spend } from './spend.ts';
import { fitted } from './wording.ts';

export interface TaskStatus extends Task {
  state: TaskState;
  note?: string;
  at: string;
}

/** What the run's first line says is null if that line is lost. */
export interface RunFacts {
  id: string;
  verb: RunStarted['verb'] | null;
  request: string | null;
  runtime: string | null;
  control: Control | null;
  permissions: Permissions | null;
  workstream: string | null;
  pid: number | null;
  started_at: string | null;
  updated_at: string;
}

export interface RunStatus {
  state: RunState | 'none';
  alive: boolean;
  run: RunFacts | null;
  outcome: RunOutcome | null;
  /** Why it ended. */
  message: string | null;
  next: string | null;
  question: Omit<Asked, 'type'> | null;
  spend: Spend | null;
  task_counts: Partial<Record<TaskState, number>>;
  /** Unfinished ones first, then the most recently changed. A state is the last one journalled. */
  tasks: TaskStatus[];
  skipped_lines: number;
}

export const unknownRun = (id: string): GsdError =>
  new GsdError('not_found', `${JOURNAL_FILE} has no run "${id}". run.journal shows the ids of the latest runs.`);

const factsOf = ({ id, start, updatedAt }: Run): RunFacts => ({
  id,
  verb: start?.verb ?? null,
  request: start ? fitted(start.request, 300) : null,
  runtime: start?.runtime ?? null,
  control: start?.control ?? null,
  permissions: start?.permissions ?? null,
  workstream: start?.workstream ?? null,
  pid: start?.pid ?? null,
  started_at: start?.at ?? null,
  updated_at: updatedAt,
});

/** The journal does not hold the whole command, and a rebuilt one would lose its limits. */
function nextOf({ state, start, end }: Run): string | null {
  if (end?.next) return fitted(end.next, 300);
  if (state === 'running' || end?.outcome === 'done') return null;
  return `Repeat the same gsd-sdk ${start ? `${start.verb} ` : ''}command.`;
}

function statusOf(run: Run): Omit<RunStatus, 'skipped_lines'> {
  const { state, end, question } = run;
  const tasks = [...run.tasks.values()]
    .map(({ task, kind, phase, agent, state, note, at }) => ({
      task,
      kind,
      phase,
      agent,
      state,
      note: note && fitted(note, 200),
      at,
    }))
    .sort((a, b) => Number(a.state === 'done') - Number(b.state === 'done'));
  const counts = new Map<TaskState, number>();
  for (const task of tasks) counts.set(task.state, (counts.get(task.state) ?? 0) + 1);
  const isOpen = question && (!end || end.outcome === 'blocked');
  const cutOff = state === 'cut_off' ? 'Its process is gone, and it wrote no last line.' : null;
  return {
    state,
    alive: state === 'running',
    run: factsOf(run),
    outcome: end?.outcome ?? null,
    message: end ? fitted(end.message, 1_000) : cutOff,
    next: nextOf(run),
    question: isOpen
      ? { id: question.id, wants: question.wants, task: question.task, text: fitted(question.text, 1_200) }
      : null,
    spend: run.spend,
    task_counts: Object.fromEntries(counts),
    tasks,
  };
}

/** The named run; else that of the runner at work, even if a review has run since; else the last to write. */
export function runStatus(project: Project, id?: string): RunStatus {
  const entries = entriesFromEnd(project);
  const hasRunner = !id && activeRunner(project);
  const isWanted = (run: Run): boolean =>
    id ? run.id === id : hasRunner ? run.start?.verb !== 'review' : run.isNewest;
  for (const run of runsFromEnd(project, entries))
    if (isWanted(run)) return { ...statusOf(run), skipped_lines: entries.skipped };
  if (id) throw unknownRun(id);
  const nothing = { run: null, outcome: null, message: null, next: null, question: null, spend: null };
  return { state: 'none', alive: false, ...nothing, task_counts: {}, tasks: [], skipped_lines: entries.skipped };
}
