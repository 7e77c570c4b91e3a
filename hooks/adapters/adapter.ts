import type { Json, JsonObject } from '../../sdk/src/documents/json.ts';
import type { Host } from '../../sdk/src/project/host.ts';
import type { HookEvent, Moment, Outcome, ToolUse } from '../event.ts';

/** A runtime's tools by their own names, each with the way to read its input. */
export type ToolTable = Record<string, { kind: ToolUse['kind']; use(input: Json | undefined): ToolUse }>;

/** For a runtime that starts a command for each event, and gives it JSON on stdin. */
export interface CommandAdapter {
  /** The runtime's name for each moment that it reports. The installer registers these. */
  events: Partial<Record<Exclude<Moment, 'status'>, string>>;
  tools: ToolTable;
  /** Whether the model is shown nothing from a hook that runs before a tool. */
  holdsAdvice?: boolean;
  /** Undefined for an event that no hook wants. `cwd` is the process's, for a payload that has none. */
  parse(payload: JsonObject, cwd: string): HookEvent | undefined;
  /** What to print, if anything. */
  reply(event: HookEvent, outcome: Outcome): string | undefined;
}

/** Runs the hooks, and never throws. The event is made inside it, so that an odd input cannot stop the runtime either. */
export type Run = (event: () => HookEvent, holdsAdvice?: boolean) => Outcome;

export interface PluginHost extends Pick<Host, 'home' | 'env'> {
  /** Imports a package of the runtime's own, which only the plugin's file can name. */
  importOwn?(): Promise<unknown>;
}

/** For a runtime that loads a module. It gives what that module exports. */
export type PluginAdapter = (run: Run, host: PluginHost) => unknown;
