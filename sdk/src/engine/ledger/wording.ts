import { clip, printable } from '../../documents/safe-text.ts';
import { counted } from '../routing/step.ts';
import { type Entry, totalTokens } from './entry.ts';
import type { Run } from './runs.ts';
import type { Spend } from './spend.ts';

export const dollars = (amount: number): string => `$${amount.toFixed(amount > 0 && amount < 0.01 ? 4 : 2)}`;

export function spokenDuration(ms: number): string {
  const seconds = Math.round(ms / 1_000);
  if (seconds < 60) return ms < 1_000 ? `${ms}ms` : `${seconds}s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes}m ${seconds % 60}s` : `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}

/** Printable text that takes at most `limit` characters as a JSON string. */
export function fitted(text: string, limit: number): string {
  let shown = clip(printable(text), limit);
  while (JSON.stringify(shown).length - 2 > limit) shown = clip(shown, Math.floor(shown.length * 0.9));
  return shown;
}

export const costText = ({ cost_usd, cost_partial }: Pick<Spend, 'cost_usd' | 'cost_partial'>): string =>
  cost_usd === null ? 'unknown' : `${cost_partial ? 'at least ' : ''}${dollars(cost_usd)}`;

export function spendText(spend: Spend): string {
  if (!spend.units) return 'no unit has run';
  const gap = spend.cost_partial ? ` (${counted(spend.units_without_cost, 'unit')} reported none)` : '';
  return `${counted(spend.units, 'unit')}, ${counted(spend.total_tokens, 'token')}, ${spokenDuration(spend.duration_ms)}, cost ${costText(spend)}${gap}`;
}

export const skippedText = (skipped: number): string =>
  skipped ? `Passed over ${counted(skipped, 'line')} of the journal that could not be read.` : '';

export const NO_RUNS = 'The journal has no run. gsd-sdk run, init, auto and review write it.';

const withNote = (text: string, note: string | undefined): string => (note ? `${text}: ${note}` : text);

export function runText({ id, start, end, state, updatedAt }: Run): string {
  const what = start ? ` (${start.verb} on ${start.runtime}${start.workstream ? `, in ${start.workstream}` : ''})` : '';
  if (end) return `${id}${what} ended ${end.outcome} at ${end.at}: ${end.message}`;
  return `${id}${what} ${state === 'running' ? 'is running; its last entry is from' : 'was cut off after'} ${updatedAt}`;
}

export function entryText(entry: Entry): string {
  switch (entry.type) {
    case 'run_started':
      return withNote(`run ${entry.run} started, ${entry.verb} on ${entry.runtime}`, entry.request);
    case 'run_ended':
      return withNote(`run ${entry.run} ended ${entry.outcome}`, entry.message);
    case 'task':
      return withNote(`${entry.task} is ${entry.state}`, entry.note);
    case 'unit':
      return `${entry.task}, attempt ${entry.attempt} on ${entry.model ?? entry.runtime}: ${entry.ending} after ${spokenDuration(entry.duration_ms)}, ${counted(totalTokens(entry.usage), 'token')}, cost ${costText({ ...entry, cost_partial: false })}`;
    case 'verdict':
      return withNote(`${entry.task}, gate ${entry.gate} ${entry.verdict}`, entry.reason);
    case 'trial':
      return `${entry.task} counts as a ${entry.success ? 'success' : 'failure'} of ${entry.model ?? entry.runtime}`;
    case 'question':
      return `${entry.task} asks: ${entry.text}`;
    case 'answer':
      return `answer to ${entry.id}: ${entry.text}`;
  }
}
