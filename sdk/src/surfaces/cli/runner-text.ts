import { clip, oneLine, shellWord } from '../../documents/safe-text.ts';
import { type RunEvent, type RunOutcome, totalTokens, type Usage } from '../../engine/ledger/entry.ts';
import { dollars, spokenDuration } from '../../engine/ledger/wording.ts';
import type { Preview } from '../../run/preview.ts';
import type { RunResult } from '../../run/session.ts';
import { columns } from './help.ts';

const HEADINGS: Record<RunOutcome, string> = {
  done: 'Done',
  blocked: 'Stopped for a person',
  stuck: 'Stuck',
  exhausted: 'Stopped at a limit',
  cancelled: 'Cancelled',
  failed: 'Failed',
};

/** The tasks whose reply is what the user asked for, and so is shown whole. */
const ASKED_FOR = /^(?!(?:discuss|design|research|plan|plan-gaps|check|execute|review|fix|verify|critique) )/;

const spending = (ms: number, usage: Usage, cost: number | null): string =>
  [
    spokenDuration(ms),
    `${totalTokens(usage).toLocaleString('en')} tokens`,
    ...(cost === null ? [] : [dollars(cost)]),
  ].join(', ');

const brief = (text: string | undefined): string => (text ? `: ${clip(oneLine(text), 200)}` : '');

/** One event as progress, or nothing. A question is shown only where an answer can be given. */
export function eventText(event: RunEvent, asks: boolean): string {
  const line = (task: string, text: string): string =>
    `${new Date(event.at).toTimeString().slice(0, 8)}  ${task.padEnd(14)} ${text}\n`;
  switch (event.type) {
    case 'run_started':
      return `Run ${event.run} on ${event.runtime}, with ${event.control} control and ${event.permissions} permissions.\n\n`;
    case 'task':
      return event.state === 'verifying' ? '' : line(event.task, `${event.state}${brief(event.note)}`);
    case 'activity':
      if (event.what === 'text' && ASKED_FOR.test(event.task)) return `\n${event.text}\n\n`;
      return line(
        event.task,
        event.what === 'tool' ? `  > ${clip(oneLine(event.text), 120)}` : `  "${clip(oneLine(event.text), 600)}"`,
      );
    case 'unit':
      return line(
        event.task,
        `  ${event.ending.replace('_', ' ')} (${spending(event.duration_ms, event.usage, event.cost_usd)})`,
      );
    case 'verdict':
      return line(event.task, `  gate ${event.gate} ${event.verdict}${brief(event.reason)}`);
    case 'stopping':
      if (!event.grace_ms) return '\nEnding it now.\n';
      return `\nStopping. A running unit has ${spokenDuration(event.grace_ms)} to finish; stop again to end it now.\n`;
    case 'question':
      return asks ? `\n${event.text}\n${event.wants === 'approval' ? '[y/n]' : 'Your answer, on one line:'}\n` : '';
    default:
      return '';
  }
}

export function resultText({ outcome, message, next, duration_ms, usage, cost_usd }: RunResult): string {
  const heading = `${HEADINGS[outcome]} (${spending(duration_ms, usage, cost_usd)})`;
  return `\n${heading}\n${message}\n${next ? `\nNext: ${next}\n` : ''}`;
}

export function previewText({ runtime, control, permissions, command_line, first, phases, models }: Preview): string {
  const typed = command_line.map((word) => (/^[\w./:=,<>-]+$/.test(word) ? word : shellWord(word))).join(' ');
  const outline = phases.map(
    ({ phase, name, steps }) => [`${phase} ${clip(oneLine(name), 40)}`, steps.join(', ')] as const,
  );
  return [
    `Nothing was started. This would run on ${runtime}, with ${control} control and ${permissions} permissions.`,
    `Each unit:\n  ${typed}`,
    `First:\n  ${first}`,
    ...(phases.length ? [`Phases:\n${columns(outline)}`] : []),
    `Models:\n${columns(models.map(({ kind, model, why }) => [kind, `${model ?? 'default'}: ${why}`]))}`,
  ].join('\n\n');
}
