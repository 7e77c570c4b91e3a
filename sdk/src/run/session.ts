import { randomBytes } from 'node:crypto';
import { redactSecrets } from '../documents/redaction.ts';
import { clip, printable } from '../documents/safe-text.ts';
import type { GateOutcome } from '../engine/gates/verdict.ts';
import {
  type Activity,
  type Asked,
  type Happening,
  JOURNAL_FORMAT,
  type RunEnded,
  type RunEvent,
  type RunOutcome,
  type RunStarted,
  type Stopping,
  type Task,
  type TaskChanged,
  type TaskState,
  type Usage,
} from '../engine/ledger/entry.ts';
import { appendEntry } from '../engine/ledger/journal.ts';
import { toGsdError } from '../errors.ts';
import { openProject } from '../project/open.ts';
import type { Project } from '../project/project.ts';
import type { Query } from '../query/define.ts';
import type { Fields, InputOf } from '../query/input.ts';
import { runQuery } from '../query/registry.ts';
import { Brakes } from './brakes.ts';
import { Budget } from './budget.ts';
import { Halt } from './halt.ts';
import { keyRedactor } from './keys/environment.ts';
import type { RunSettings } from './settings.ts';
import type { Unfinished } from './unfinished.ts';

/** Whoever started the run. */
export interface Attendant {
  onEvent(event: RunEvent): void;
  /** Undefined when nobody is there to answer, or once `signal` has aborted. */
  answer(question: Asked, signal: AbortSignal): Promise<string | undefined>;
}

/** How work that went to its end is summed up. */
export type Closing = Pick<RunEnded, 'message' | 'next'>;

export interface RunResult extends Omit<RunEnded, 'type'> {
  run: string;
  duration_ms: number;
  usage: Usage;
  cost_usd: number | null;
  tasks: Omit<TaskChanged, 'type'>[];
}

const TEXT_CHARACTERS = 4_000;
const PROSE_KEYS = ['request', 'message', 'note', 'reason', 'text'];
const AT_WORK: readonly TaskState[] = ['running', 'verifying', 'reviewing', 'retrying'];
/** What becomes of a task that is at work when the run ends, if it is not paused. */
const LEFT_AS: Partial<Record<RunOutcome, TaskState>> = { failed: 'failed', cancelled: 'cancelled' };

/** One run: its journal, its limits and the state of its tasks. */
export class Session {
  readonly id: string;
  readonly settings: RunSettings;
  readonly attendant: Attendant;
  readonly brakes: Brakes;
  readonly budget: Budget;
  /** As it was at the start. */
  readonly origin: Project;
  /** What earlier runs left, by task name. A task leaves this once it is done. */
  readonly unfinished = new Map<string, Unfinished>();
  readonly #hideKeys: (text: string) => string;
  readonly #tasks = new Map<string, Omit<TaskChanged, 'type'>>();
  #keepsJournal = true;

  constructor(project: Project, settings: RunSettings, attendant: Attendant) {
    const time = project.host.now().toISOString().replace(/\D/g, '');
    this.id = `${time.slice(0, 8)}-${time.slice(8, 14)}-${randomBytes(2).toString('hex')}`;
    this.origin = project;
    this.settings = settings;
    this.attendant = attendant;
    this.#hideKeys = keyRedactor(project.host);
    this.budget = new Budget(settings);
    this.brakes = new Brakes(settings);
  }

  /** A fresh view, since units change the files. */
  project(): Project {
    const { host, root, workstream } = this.origin;
    return openProject({ ...host, cwd: root }, workstream);
  }

  /** The same call that a prompt would make. */
  async query<E extends Fields, Result>(
    query: Query<string, E, Result, string>,
    input: InputOf<E>,
  ): Promise<Awaited<Result>> {
    const { host, root, workstream } = this.origin;
    return (await runQuery(query, input, { ...host, cwd: root }, workstream)) as Awaited<Result>;
  }

  /** Text that is fit to be stored and shown. */
  safe(text: string, limit = TEXT_CHARACTERS): string {
    const shown = printable(this.#hideKeys(text)).replace(/^DATA_(?:START|END)(?:\n|$)/gm, '');
    return clip(shown.trim(), limit);
  }

  emit(happening: Happening | Activity | Stopping): void {
    const isStored = happening.type !== 'activity';
    const prose = Object.entries(happening).flatMap(([key, value]) => {
      if (!PROSE_KEYS.includes(key) || typeof value !== 'string') return [];
      return [[key, isStored ? redactSecrets(this.safe(value)).text : this.safe(value, 50_000)]];
    });
    const stamp = { at: this.origin.host.now().toISOString(), run: this.id };
    const event: RunEvent = { ...stamp, ...happening, ...Object.fromEntries(prose) };
    if (event.type !== 'activity' && event.type !== 'stopping' && this.#keepsJournal) appendEntry(this.origin, event);
    this.attendant.onEvent(event);
  }

  requestStop(): void {
    const grace_ms = this.brakes.stopping.aborted ? 0 : this.settings.graceMs;
    this.brakes.requestStop();
    this.emit({ type: 'stopping', grace_ms });
  }

  move(task: Task, state: TaskState, note?: string): void {
    const known = this.#tasks.get(task.task);
    if (known?.state === state && note === undefined) return;
    this.#tasks.set(task.task, { ...task, state, note: note && this.safe(note) });
    if (state === 'done') this.unfinished.delete(task.task);
    this.emit({ type: 'task', ...task, state, note });
  }

  judge(task: Task, gate: string, { verdict, reason, message }: GateOutcome): void {
    this.emit({ type: 'verdict', ...task, gate, verdict, reason: verdict === 'failed' ? message : reason });
  }

  /** Marks the task at which the run ends, and returns what to throw. */
  halt(task: Task, halt: Halt): Halt {
    const isFailure = halt.outcome === 'stuck' || halt.outcome === 'failed';
    this.move(task, isFailure ? 'failed' : halt.outcome === 'blocked' ? 'blocked' : 'cancelled', halt.message);
    return halt;
  }

  /** Runs `work` between the journal's first and last lines for this run. Whatever it throws becomes the outcome. */
  async conduct(
    about: Pick<RunStarted, 'verb' | 'request' | 'runtime'>,
    work: () => Promise<Closing>,
  ): Promise<RunResult> {
    const { control, permissions } = this.settings;
    const { workstream, hasPlanning } = this.origin;
    const started = performance.now();
    // A journal would make a GSD project of any folder in which a task was run.
    this.#keepsJournal = hasPlanning || about.verb === 'init';
    try {
      const request = this.safe(about.request, 300);
      const facts = { ...about, request, control, permissions, pid: process.pid, workstream };
      this.emit({ type: 'run_started', format: JOURNAL_FORMAT, ...facts });
      const end = await work().then((closing) => ({ outcome: 'done' as const, ...closing }), endingOf);
      for (const { state, note: _, ...task } of this.#tasks.values())
        if (AT_WORK.includes(state)) this.move(task, LEFT_AS[end.outcome] ?? 'paused');
      this.emit({ type: 'run_ended', ...end });
      const { usage, costUsd } = this.budget.spent;
      return {
        run: this.id,
        ...end,
        message: this.safe(end.message),
        duration_ms: Math.round(performance.now() - started),
        usage,
        cost_usd: costUsd,
        tasks: [...this.#tasks.values()],
      };
    } finally {
      this.brakes.release();
    }
  }
}

function endingOf(error: unknown): Omit<RunEnded, 'type'> {
  if (error instanceof Halt) return { outcome: error.outcome, message: error.message, next: error.next };
  return { outcome: 'failed', message: toGsdError(error).message };
}
