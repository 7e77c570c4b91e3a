import { join } from 'node:path';
import { type Json, tryJson, valueAt } from '../../../documents/json.ts';
import type { Usage } from '../../../engine/ledger/entry.ts';
import { streamLines } from '../../../project/line-stream.ts';
import { namesIn } from '../../../project/own-folders.ts';
import { numberAt, textAt } from '../events.ts';
import { addUsage, cacheApart, NO_USAGE, type Tally, usageAt } from '../tally.ts';

// Codex prints no model, and usage only for a turn that succeeds, without its agents'. Its session logs have it all.

export const codexUsage = (counts: Json | undefined): Usage =>
  cacheApart(usageAt(counts, ['input_tokens', 'output_tokens', 'cached_input_tokens', 'cache_write_input_tokens']));

/** The logs under `<year>/<month>/<day>/`, the newest first. */
function* logsIn(folder: string, depth = 3): Generator<string> {
  for (const name of namesIn(folder).reverse()) {
    if (depth > 0 && /^\d+$/.test(name)) yield* logsIn(join(folder, name), depth - 1);
    else if (name.endsWith('.jsonl')) yield join(folder, name);
  }
}

function sessionOf(log: string): string {
  const [first] = streamLines(log);
  return textAt(tryJson(first ?? ''), 'payload', 'session_id');
}

function usageIn(log: string, tally: Tally): Usage {
  let usage = NO_USAGE;
  for (const line of streamLines(log)) {
    const entry = line?.includes('"token_count"') || line?.includes('"turn_context"') ? tryJson(line) : undefined;
    if (textAt(entry, 'type') === 'turn_context') tally.model = textAt(entry, 'payload', 'model') || null;
    const total = valueAt(entry, ['payload', 'info', 'total_token_usage']);
    if (total) usage = codexUsage(total);
    for (const name of ['primary', 'secondary']) {
      const window = valueAt(entry, ['payload', 'rate_limits', name]);
      if (numberAt(window, 'used_percent') >= 100) tally.limitedUntil(numberAt(window, 'resets_at'));
    }
  }
  return usage;
}

/** Adds up a thread's log and those of its agents, which are all newer. With no such log, what was printed stands. */
export function readLogs(codexHome: string, thread: string, tally: Tally): void {
  const newer: string[] = [];
  for (const log of logsIn(join(codexHome, 'sessions'))) {
    if (!log.endsWith(`${thread}.jsonl`)) {
      newer.push(log);
      continue;
    }
    // The thread's own comes last, so that its model is the one reported.
    const logs = [...newer.filter((each) => sessionOf(each) === thread), log];
    const usage = logs.map((each) => usageIn(each, tally)).reduce(addUsage);
    if (usage.output_tokens) tally.total(usage);
    return;
  }
}
