import type { Json } from '../../documents/json.ts';
import { clip, oneLine, printable } from '../../documents/safe-text.ts';
import { classifyFailure } from '../../engine/agent-failure.ts';
import type { Ending, Usage } from '../../engine/ledger/entry.ts';
import { listAt, numberAt, textAt } from './events.ts';
import type { Spending, UnitRequest, UnitResult } from './runtime.ts';
import type { Exit } from './supervised.ts';

const PROBLEM_CHARACTERS = 2_000;
const CALL_CHARACTERS = 200;
const REFUSALS_KEPT = 10;

export const NO_USAGE: Usage = { input_tokens: 0, output_tokens: 0, cache_read_tokens: 0, cache_write_tokens: 0 };

export const addUsage = (a: Usage, b: Usage): Usage => ({
  input_tokens: a.input_tokens + b.input_tokens,
  output_tokens: a.output_tokens + b.output_tokens,
  cache_read_tokens: a.cache_read_tokens + b.cache_read_tokens,
  cache_write_tokens: a.cache_write_tokens + b.cache_write_tokens,
});

/** Reads a runtime's counts, given its names for input, output, cache reads and cache writes. */
export const usageAt = (counts: Json | undefined, names: readonly [string, string, string, string]): Usage => ({
  input_tokens: numberAt(counts, names[0]),
  output_tokens: numberAt(counts, names[1]),
  cache_read_tokens: numberAt(counts, names[2]),
  cache_write_tokens: numberAt(counts, names[3]),
});

/** For a runtime whose input count takes in the cached tokens. */
export const cacheApart = (usage: Usage): Usage => ({
  ...usage,
  input_tokens: Math.max(0, usage.input_tokens - usage.cache_read_tokens - usage.cache_write_tokens),
});

/** The fields in which tools take what they work on. */
const SUBJECTS = ['command', 'file_path', 'filePath', 'path', 'pattern', 'query', 'url', 'question', 'description'];

const subjectOf = (input: Json | undefined): string =>
  SUBJECTS.map((key) => textAt(input, key)).find(Boolean) ??
  listAt(input, 'commands')
    .map((command) => (typeof command === 'string' ? command : JSON.stringify(command)))
    .join('; ');

export interface Listener extends Pick<UnitRequest, 'onActivity' | 'onSpending'> {
  redact(text: string): string;
  now(): Date;
  /** Ends the process. */
  stop(): void;
}

/** What one unit has said and spent, and how it stands. An adapter tells it, in the order of the CLI's events. */
export class Tally {
  model: string | null = null;
  /** The runtime's own id for the conversation. */
  session = '';
  private readonly listener: Listener;
  private spending: Spending = { usage: NO_USAGE, costUsd: null };
  private reply = '';
  private outcome: { ending: Ending; problem: string; retryAfterSeconds?: number } | undefined;
  private hasGivenUp = false;
  private resetSeconds: number | undefined;
  private readonly refusals = new Set<string>();

  constructor(listener: Listener) {
    this.listener = listener;
  }

  /** A whole message of the main agent. */
  said(text: string): void {
    if (!text.trim()) return;
    this.reply = this.listener.redact(text.trim());
    this.listener.onActivity('text', this.reply);
  }

  used(tool: string, input?: Json): void {
    this.listener.onActivity('tool', this.call(tool, input));
  }

  refused(tool: string, input?: Json): void {
    if (this.refusals.size < REFUSALS_KEPT) this.refusals.add(this.call(tool, input));
  }

  /** One request's share. */
  spent(usage: Usage, costUsd = 0): void {
    this.total(addUsage(this.spending.usage, usage), (this.spending.costUsd ?? 0) + costUsd);
  }

  /** The runtime's own total. A cost of 0 is what runtimes give for a model whose price they lack. */
  total(usage: Usage, costUsd = 0): void {
    this.spending = { usage, costUsd: costUsd > 0 ? costUsd : null };
    this.listener.onSpending(this.spending);
  }

  secondsUntil(time: number): number {
    return Math.max(0, Math.ceil(time - this.listener.now().getTime() / 1000));
  }

  /** The runtime has said when a usage limit ends, in seconds since 1970. */
  limitedUntil(time: number): void {
    if (time) this.resetSeconds = this.secondsUntil(time);
  }

  finished(): void {
    this.cutShort('finished', '');
  }

  /** The runtime's own error. A model's words never come here, because they could pass for a rate limit. */
  failed(error: string, status = 0): void {
    const { class: kind, retryAfterSeconds } = classifyFailure(status ? `${status} ${error}` : error);
    const ending = kind === 'quota-exceeded' ? 'rate_limited' : 'error';
    if (!this.hasGivenUp) this.outcome = { ending, problem: error, retryAfterSeconds };
  }

  cutShort(ending: Ending, problem: string): void {
    if (!this.hasGivenUp) this.outcome = { ending, problem };
  }

  /** Ends the process, and keeps the ending as it now stands. */
  giveUp(): void {
    this.hasGivenUp = true;
    this.listener.stop();
  }

  /** A unit has finished only if its output said so and its exit agrees. */
  result({ stopped, failure, stderr }: Exit, name: string): UnitResult {
    const { redact } = this.listener;
    if (stopped) this.cutShort('stopped', 'It was stopped.');
    else if (!this.outcome || (failure && this.outcome.ending === 'finished')) {
      const complaint = printable(redact(stderr)).slice(100 - PROBLEM_CHARACTERS);
      this.failed(`${name} ${failure ?? 'ended with no result'}. ${complaint}`);
    }
    const { ending = 'error', problem = '', retryAfterSeconds } = this.outcome ?? {};
    const refused = this.refusals.size ? `Refused: ${[...this.refusals].join('; ')}` : '';
    const wait = ending === 'rate_limited' ? (this.resetSeconds ?? retryAfterSeconds) : undefined;
    return {
      ...this.spending,
      ending,
      reply: this.reply,
      problem: [clip(redact(problem).trim(), PROBLEM_CHARACTERS), refused].filter(Boolean).join('\n'),
      ...(wait === undefined ? {} : { retryAfterSeconds: wait }),
      model: this.model && redact(this.model),
    };
  }

  /** A key is taken out before the text is cut, or half of one would stay. */
  private call(tool: string, input: Json | undefined): string {
    return clip(oneLine(this.listener.redact(`${tool} ${subjectOf(input)}`)), CALL_CHARACTERS);
  }
}
