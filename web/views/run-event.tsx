import type { ComponentChildren } from 'preact';
import { type Entry, type RunOutcome, type TaskState, totalTokens } from '../../sdk/src/engine/ledger/entry.ts';
import { Mark, type Tone } from '../ui/parts.tsx';
import { compact, dollars, duration, inWords, timeOf } from '../ui/words.ts';

const TASK_TONES: Record<TaskState, Tone> = {
  todo: 'idle',
  running: 'active',
  verifying: 'active',
  reviewing: 'active',
  retrying: 'warn',
  paused: 'waiting',
  blocked: 'warn',
  done: 'good',
  failed: 'bad',
  cancelled: 'off',
};

export const OUTCOME_TONES: Record<RunOutcome, Tone> = {
  done: 'good',
  blocked: 'warn',
  stuck: 'warn',
  exhausted: 'warn',
  cancelled: 'off',
  failed: 'bad',
};

interface Told {
  tone: Tone;
  what: string;
  more: (string | null | undefined | false)[];
}

/** A kind that a newer runner wrote has no wording here. */
function told(entry: Entry): Told | undefined {
  switch (entry.type) {
    case 'run_started':
      return {
        tone: 'info',
        what: `Started ${entry.verb}`,
        more: [entry.request, entry.runtime, entry.control, entry.permissions],
      };
    case 'run_ended':
      return { tone: OUTCOME_TONES[entry.outcome], what: `Ended: ${entry.outcome}`, more: [entry.message] };
    case 'task':
      return { tone: TASK_TONES[entry.state], what: `${entry.task}: ${entry.state}`, more: [entry.note] };
    case 'unit':
      return {
        tone: entry.ending === 'finished' ? 'info' : entry.ending === 'stopped' ? 'off' : 'warn',
        what: `${entry.task}: ${inWords(entry.ending).toLowerCase()} after ${duration(entry.duration_ms)}`,
        more: [
          entry.attempt > 1 && `attempt ${entry.attempt}`,
          entry.model ?? entry.runtime,
          `${compact(totalTokens(entry.usage))} tokens`,
          entry.cost_usd !== null && dollars(entry.cost_usd),
        ],
      };
    case 'verdict':
      return {
        tone: ({ passed: 'good', failed: 'bad', omitted: 'off' } as const)[entry.verdict],
        what: `${entry.task}: gate ${entry.gate} ${entry.verdict}`,
        more: [entry.reason],
      };
    case 'trial':
      return {
        tone: entry.success ? 'good' : 'bad',
        what: `${entry.task}: work ${entry.success ? 'accepted' : 'not accepted'}`,
        more: [entry.model],
      };
    case 'question':
      return { tone: 'waiting', what: `${entry.task}: ${entry.wants}`, more: [entry.text] };
    case 'answer':
      return { tone: 'info', what: 'Answered', more: [entry.text] };
    default:
      return undefined;
  }
}

/** One line of the runner's journal. */
export function EntryRow({ entry }: { entry: Entry }): ComponentChildren {
  const { tone, what, more }: Told = told(entry) ?? { tone: 'info', what: inWords(entry.type), more: [] };
  return (
    <div class="entry">
      <Mark tone={tone} label="" />
      <p>
        <span>{what}</span> <span class="muted">{more.filter(Boolean).join(' · ')}</span>
      </p>
      <time dateTime={entry.at}>{timeOf(entry.at)}</time>
    </div>
  );
}
