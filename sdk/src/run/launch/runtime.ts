import type { Ending, Permissions, Usage } from '../../engine/ledger/entry.ts';

export const RUNTIME_IDS = ['claude', 'codex', 'gemini', 'opencode', 'cline', 'pi'] as const;
export type RuntimeId = (typeof RUNTIME_IDS)[number];

export interface RuntimeChoice {
  /** By default, the one that this copy was installed for, else the project's `runtime`, else the only one found. */
  id?: RuntimeId;
  permissions: Permissions;
}

/** What a unit has used so far. */
export interface Spending {
  usage: Usage;
  /** Null where the runtime reports none. */
  costUsd: number | null;
}

export interface UnitRequest {
  /** It reaches the model as it is, at any length, with nothing in it expanded or run. */
  prompt: string;
  /** The project's root, or one of its worktrees. */
  cwd: string;
  model?: string;
  reasoningEffort?: string;
  /** For a runtime that can stop itself there. */
  maxCostUsd?: number;
  /** Ends the process and all that it started. The result is then `stopped`, with what was spent. */
  signal: AbortSignal;
  onActivity(what: 'text' | 'tool', text: string): void;
  /** Gets the unit's running total whenever the runtime reports one. */
  onSpending(sofar: Spending): void;
}

/** No text in it, or given to `onActivity`, holds a key. */
export interface UnitResult extends Spending {
  ending: Ending;
  /** The model's last message. */
  reply: string;
  /** Why the ending is not `finished`, or which calls were refused on the way. Else empty. */
  problem: string;
  retryAfterSeconds?: number;
  /** As the runtime reported it. */
  model: string | null;
}

/** A user's CLI, found and known to enforce the permissions asked for. */
export interface Runtime {
  id: RuntimeId;
  reportsCost: boolean;
  /** Whether the commands of its units are confined, so that the runner may not run the project's code either. */
  sandboxed: boolean;
  /** GSD's install for this runtime, the project's before the user's. It fails if there is none. */
  install(): RuntimeInstall;
  /** The program and arguments of a unit, for `--dry-run`. */
  commandLine(model: string | undefined): string[];
  /** Starts a fresh headless process, which dies with this one. It rejects only if the process cannot be started. */
  run(request: UnitRequest): Promise<UnitResult>;
}

export interface RuntimeInstall {
  /** Its `get-shit-done/` folder, as `Host.assets`. */
  assets: string;
  /** An agent's instructions, with SDK calls that work from any folder. */
  agent(name: string): string;
  /** The same for a command, such as `plan-phase`, with its arguments in place. Undefined if there is no such one. */
  command(name: string, args: string): string | undefined;
}
