import type { RunOutcome } from '../engine/ledger/entry.ts';

/** Thrown to end a run before its work is done. Everything finished so far is on disk. */
export class Halt extends Error {
  override readonly name = 'Halt';
  readonly outcome: Exclude<RunOutcome, 'done'>;
  /** What to type next, if it is not the same command again. */
  readonly next: string | undefined;

  constructor(outcome: Exclude<RunOutcome, 'done'>, message: string, next?: string) {
    super(message);
    this.outcome = outcome;
    this.next = next;
  }
}
