import type { Project } from '../../project/project.ts';
import { blocks } from '../gates/verdict.ts';
import type { Asked, Entry, GateJudged, RunEnded, RunStarted, Stamp, TaskChanged } from './entry.ts';
import type { Reading } from './journal.ts';
import { activeReviews, activeRunner } from './runner-lock.ts';
import { addSpend, noSpend, type Spend, spendOf, unreportedSpend } from './spend.ts';

/** `cut_off` is a run with no last line whose process is gone. */
export type RunState = 'running' | 'ended' | 'cut_off';

/** What the journal says of one run. */
export interface Run {
  id: string;
  state: RunState;
  /** Undefined if the journal has lost the line. */
  start?: RunStarted & Stamp;
  end?: RunEnded & Stamp;
  updatedAt: string;
  /** Whether the journal's last entry is this run's. */
  isNewest: boolean;
  /** Each task's last state, the most recently changed first. */
  tasks: Map<string, TaskChanged & Stamp>;
  /** The last question, unless it was answered. */
  question?: Asked & Stamp;
  /** Newest first. */
  failedVerdicts: (GateJudged & Stamp)[];
  spend: Spend;
}

const MOST_VERDICTS = 20;

/** Builds a run from its entries, which arrive newest first. */
class Gathering {
  readonly run: Run;
  /** For each task met so far, its newest entry of a state or a unit has been seen. */
  readonly #settled = new Set<string>();
  #isPastQuestions = false;

  constructor({ run: id, at }: Stamp, isNewest: boolean) {
    this.run = { id, state: 'ended', updatedAt: at, isNewest, tasks: new Map(), failedVerdicts: [], spend: noSpend() };
  }

  take(entry: Entry, isCounted: boolean): void {
    const { run } = this;
    if (entry.type === 'run_started') run.start = entry;
    else if (entry.type === 'run_ended') run.end ??= entry;
    else if (entry.type === 'verdict') {
      if (blocks({ ...entry, message: '' }) && run.failedVerdicts.length < MOST_VERDICTS)
        run.failedVerdicts.push(entry);
    } else if (entry.type === 'question' || entry.type === 'answer') {
      if (entry.type === 'question' && !this.#isPastQuestions) run.question = entry;
      this.#isPastQuestions = true;
    } else if (entry.type !== 'trial') {
      if (entry.type === 'task' && !run.tasks.has(entry.task)) run.tasks.set(entry.task, entry);
      const isUnreported = entry.type === 'task' && entry.state === 'running' && !this.#settled.has(entry.task);
      const spend = entry.type === 'unit' ? spendOf(entry) : isUnreported && unreportedSpend();
      if (spend && isCounted) run.spend = addSpend(run.spend, spend);
      this.#settled.add(entry.task);
    }
  }
}

/**
 * The runs, the last started first. Each is complete when it is yielded, and the journal is read no further back
 * than its first line. Only what was spent after `since` is added up.
 */
export function* runsFromEnd(project: Project, entries: Reading, since = 0): Generator<Run> {
  // The locks are read before and after the entries, or a run that ends or starts in between would seem cut off.
  const earlier = activeRunner(project);
  const earlierReviews = activeReviews(project);
  const open = new Map<string, Gathering>();
  let isFirst = true;
  let hasSuccessor = false;
  const finished = ({ run }: Gathering): Run => {
    const holds = (runner: typeof earlier): boolean => !!runner && (!run.start || runner.pid === run.start.pid);
    const lives = (): boolean =>
      run.start?.verb === 'review'
        ? [...earlierReviews, ...activeReviews(project)].includes(run.start.pid)
        : !hasSuccessor && (holds(earlier) || holds(activeRunner(project)));
    const state = run.end ? 'ended' : lives() ? 'running' : 'cut_off';
    hasSuccessor ||= run.start?.verb !== 'review';
    return { ...run, state };
  };
  for (const entry of entries) {
    const gathering = open.get(entry.run) ?? new Gathering(entry, isFirst);
    isFirst = false;
    gathering.take(entry, !since || Date.parse(entry.at) >= since);
    if (entry.type !== 'run_started') open.set(entry.run, gathering);
    else {
      open.delete(entry.run);
      yield finished(gathering);
    }
  }
  for (const gathering of open.values()) yield finished(gathering);
}

/** A caller in a workstream sees that workstream's runs, and one in none sees them all. */
export const isInScope = ({ workstream }: Project, start: RunStarted | undefined): boolean =>
  !workstream || start?.workstream === workstream;
