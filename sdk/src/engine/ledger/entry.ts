import type { Verdict } from '../gates/verdict.ts';

// The lines of the runner's journal. They are stored, and printed by `--output stream-json`: add keys, rename none.

export const JOURNAL_FORMAT = 1;

export const CONTROLS = ['manual', 'assisted', 'autonomous'] as const;
export type Control = (typeof CONTROLS)[number];

/** From the narrowest to the widest. */
export const PERMISSIONS = ['restricted', 'normal', 'trusted', 'unrestricted'] as const;
export type Permissions = (typeof PERMISSIONS)[number];

export type TaskState =
  'todo' | 'running' | 'verifying' | 'reviewing' | 'done' | 'blocked' | 'paused' | 'failed' | 'cancelled' | 'retrying';

/** `command` and `task` are what `gsd-sdk run` was given. `critique` is another runtime's review of plans. */
export type TaskKind =
  | 'init'
  | 'discuss'
  | 'research'
  | 'design'
  | 'plan'
  | 'check'
  | 'execute'
  | 'verify'
  | 'review'
  | 'complete'
  | 'critique'
  | 'command'
  | 'task';

export type Tier = 'light' | 'standard' | 'heavy';

/** As the runtime reported it. No token is in two of these. */
export interface Usage {
  input_tokens: number;
  output_tokens: number;
  cache_read_tokens: number;
  cache_write_tokens: number;
}

export const totalTokens = (usage: Usage): number =>
  usage.input_tokens + usage.output_tokens + usage.cache_read_tokens + usage.cache_write_tokens;

/** How a runtime's process ended. `finished` says nothing of whether the work was done. */
export type Ending = 'finished' | 'rate_limited' | 'denied' | 'error' | 'stopped';

/** `blocked` needs a person, `stuck` made no progress, and `exhausted` ran out of money, tokens or time. */
export type RunOutcome = 'done' | 'blocked' | 'stuck' | 'exhausted' | 'cancelled' | 'failed';

/** A piece of work. Its name, such as `execute 02-01`, is the same in every run. */
export interface Task {
  task: string;
  kind: TaskKind;
  phase?: string;
  /** Absent when a command or a free task runs. */
  agent?: string;
}

export interface RunStarted {
  type: 'run_started';
  format: number;
  verb: 'run' | 'init' | 'auto' | 'review';
  /** What was asked for, shortened. */
  request: string;
  runtime: string;
  control: Control;
  permissions: Permissions;
  pid: number;
  workstream?: string;
}

export interface RunEnded {
  type: 'run_ended';
  outcome: RunOutcome;
  message: string;
  /** What to type next. */
  next?: string;
}

export interface TaskChanged extends Task {
  type: 'task';
  state: TaskState;
  note?: string;
}

/** One process of a runtime, once it has ended. */
export interface UnitEnded extends Task {
  type: 'unit';
  attempt: number;
  runtime: string;
  /** The one that the runtime reported, else the one asked for. */
  model: string | null;
  tier?: Tier;
  duration_ms: number;
  usage: Usage;
  /** Null where the runtime reports none. */
  cost_usd: number | null;
  ending: Ending;
}

export interface GateJudged extends Task {
  type: 'verdict';
  gate: string;
  verdict: Verdict;
  reason?: string;
}

/** Whether a unit's work passed its gates. A rate limit, a stop or a question for a person is no trial. */
export interface Trial extends Task {
  type: 'trial';
  runtime: string;
  /** The one asked for, else the one that the runtime reported. */
  model: string | null;
  tier?: Tier;
  success: boolean;
}

export interface Asked {
  type: 'question';
  id: string;
  /** An approval takes yes or no, and a checkpoint any text. */
  wants: 'approval' | 'checkpoint';
  task: string;
  text: string;
}

export interface Answered {
  type: 'answer';
  id: string;
  text: string;
}

export type Happening = RunStarted | RunEnded | TaskChanged | UnitEnded | GateJudged | Trial | Asked | Answered;

export interface Stamp {
  /** ISO 8601. */
  at: string;
  run: string;
}

export type Entry = Happening & Stamp;

/** What a unit says and does while it runs. It is shown, and never stored. */
export interface Activity {
  type: 'activity';
  task: string;
  what: 'text' | 'tool';
  text: string;
}

/** A request to stop has been taken. It is shown, and never stored. */
export interface Stopping {
  type: 'stopping';
  /** How long the running units still have. */
  grace_ms: number;
}

export type RunEvent = Entry | ((Activity | Stopping) & Stamp);
