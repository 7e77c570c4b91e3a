import type { Asked, Control, Permissions, RunEvent } from '../../engine/ledger/entry.ts';
import type { Reason } from '../../errors.ts';
import type { Release } from '../../project/release.ts';
import type { RuntimeId } from '../../run/launch/runtime.ts';

// What the routes take and give. Programs are written against these: add keys, rename none.

/** The body of every 4xx and 5xx answer. */
export interface Failure {
  ok: false;
  reason: Reason;
  message: string;
}

/** `GET /api/healthz` and `GET /api/ready`, until a shutdown begins. */
export interface Health {
  ok: true;
}

/** `GET /api/version`. */
export type Version = Release;

/** `GET /api/session`. */
export interface Session {
  /** The name of the project's folder. */
  project: string;
  root: string;
  workstreams: string[];
  /** The one that a request with no `ws` gets. */
  workstream: string | null;
  allow_run: boolean;
  /** The widest profile that a run may have. */
  permissions: Permissions;
  /** The one that a run gets unless it names another. Null leaves the choice to the runner. */
  runtime: RuntimeId | null;
}

/** `POST /api/run`. It answers with a `RunState`, once the runner has started. */
export interface RunRequest {
  verb: 'run' | 'auto';
  /** A command or a task. `run` needs it. */
  input?: string;
  /** By default, `assisted`. */
  control?: Control;
  permissions?: Permissions;
  runtime?: RuntimeId;
  ws?: string;
}

/** `POST /api/run/answer`. It answers with a `RunState`, as does `POST /api/run/stop`, which takes no body. */
export interface AnswerRequest {
  id: string;
  text: string;
}

/** `seq` rises through the server's life, so a client can join the backlog and the stream without doubles. */
export type ChatEvent = RunEvent & { seq: number };

export interface ChatRun {
  request: RunRequest & Required<Pick<RunRequest, 'control' | 'permissions'>>;
  /** While it is `stopping`, another stop kills the running unit. */
  status: 'running' | 'stopping' | 'ended';
  /** Those of an ended run finish with `run_ended`, even if the runner died. */
  events: ChatEvent[];
  /** How many the backlog has let go. `activity` goes first. */
  dropped: number;
  /** Those that wait for an answer. */
  questions: Asked[];
}

/** `GET /api/run`: the current run, else the last. */
export interface RunState {
  run: ChatRun | null;
}

/** The data of each kind of event on `GET /api/events`. */
export interface StreamEvents {
  /** The first. Any change after it is announced, so this is the moment to fetch. */
  ready: Record<string, never>;
  change: { at: string };
  run: ChatEvent;
}
