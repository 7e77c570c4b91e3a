import type { Host } from '../../project/host.ts';
import { serve } from '../http/start.ts';
import type { GlobalFlags } from './global-flags.ts';
import { keysVerb } from './keys.ts';
import { reviewVerb } from './review.ts';
import { autoVerb, initVerb, runVerb } from './runner.ts';
import { showStatus } from './status.ts';

/** One call of a verb. */
export interface VerbCall {
  words: string[];
  /** What followed `--`. */
  literal: string[];
  flags: GlobalFlags;
  /** Its working directory is that of `--cwd`, and a warning is printed at once. */
  host: Host;
  stdout(text: string): void;
  stderr(text: string): void;
  /** How wide stdout is, if it is a terminal. */
  columns?(): number | undefined;
}

export interface Verb {
  usage: string;
  /** Resolves to the exit code. What it throws is reported like a query's failure. */
  run(call: VerbCall): Promise<number>;
}

/**
 * The commands that print as they go and choose their exit code. They are no queries, so a rule that allows queries
 * does not allow them. Each `run` is an arrow, so that the build loads only the verb that is called.
 */
export const VERBS: Record<string, Verb> = {
  keys: { usage: 'keys list|add|remove|test|rotate|doctor [<provider>]', run: (call) => keysVerb(call) },
  status: { usage: 'status', run: (call) => showStatus(call) },
  run: { usage: "run '<command or task>' [flags]", run: (call) => runVerb(call) },
  init: { usage: 'init [@file|text] [flags]', run: (call) => initVerb(call) },
  auto: { usage: 'auto [--from N] [--to N] [--only N] [flags]', run: (call) => autoVerb(call) },
  review: { usage: 'review --phase N [--<reviewer>] [--all] [flags]', run: (call) => reviewVerb(call) },
  server: {
    usage: 'server [<dir>] [--port <n>] [--host <address>] [--no-open] [--allow-run]',
    run: (call) => serve(call),
  },
};
