import { setTimeout as sleep } from 'node:timers/promises';
import { spokenDuration } from '../engine/ledger/wording.ts';
import { Halt } from './halt.ts';
import type { RunSettings } from './settings.ts';

/** Whatever ends a run from outside its work: a request to stop, the clock, or a budget. */
export class Brakes {
  readonly #waits = new AbortController();
  readonly #units = new AbortController();
  readonly #timers: NodeJS.Timeout[] = [];
  readonly #graceMs: number;
  readonly #deadline: number;
  #reason: Halt | undefined;

  constructor({ graceMs, timeoutMs }: Pick<RunSettings, 'graceMs' | 'timeoutMs'>) {
    this.#graceMs = graceMs;
    this.#deadline = performance.now() + (timeoutMs ?? Number.POSITIVE_INFINITY);
    if (timeoutMs === undefined) return;
    const late = new Halt('exhausted', `The run has had its ${spokenDuration(timeoutMs)} (--timeout).`);
    this.#timers.push(setTimeout(() => this.cutOff(late), timeoutMs));
  }

  /** Aborts once nothing new may start. */
  get stopping(): AbortSignal {
    return this.#waits.signal;
  }

  /** Aborts once the running units have to end too. */
  get cutting(): AbortSignal {
    return this.#units.signal;
  }

  get timeLeftMs(): number {
    return this.#deadline - performance.now();
  }

  /** The first request lets the running units finish within the grace period. The second does not. */
  requestStop(): void {
    const halt = new Halt('cancelled', 'Stopped on request.');
    if (this.#reason) this.cutOff(halt);
    else this.#timers.push(setTimeout(() => this.cutOff(halt), this.#graceMs));
    this.#reason ??= halt;
    this.#waits.abort();
  }

  cutOff(reason: Halt): void {
    this.#reason ??= reason;
    this.#waits.abort();
    this.#units.abort();
  }

  /** Throws if nothing new may start. */
  check(): void {
    if (this.#reason) throw this.#reason;
  }

  async wait(ms: number): Promise<void> {
    await sleep(ms, undefined, { signal: this.stopping }).catch(() => undefined);
    this.check();
  }

  release(): void {
    for (const timer of this.#timers) clearTimeout(timer);
  }
}
