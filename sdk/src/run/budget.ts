import { totalTokens, type Usage } from '../engine/ledger/entry.ts';
import { dollars } from '../engine/ledger/wording.ts';
import { Halt } from './halt.ts';
import type { Spending } from './launch/runtime.ts';
import type { RunSettings } from './settings.ts';

/** What a run's units have spent, the running ones included, against its limits. */
export class Budget {
  readonly #units = new Map<symbol, Spending>();
  readonly #limits: Pick<RunSettings, 'maxCostUsd' | 'maxTokens'>;

  constructor(limits: Pick<RunSettings, 'maxCostUsd' | 'maxTokens'>) {
    this.#limits = limits;
  }

  /** Replaces what was known of one unit. */
  note(unit: symbol, sofar: Spending): void {
    this.#units.set(unit, sofar);
  }

  get spent(): Spending {
    const all = [...this.#units.values()];
    const sum = (key: keyof Usage): number => all.reduce((total, { usage }) => total + usage[key], 0);
    const costs = all.flatMap(({ costUsd }) => costUsd ?? []);
    return {
      usage: {
        input_tokens: sum('input_tokens'),
        output_tokens: sum('output_tokens'),
        cache_read_tokens: sum('cache_read_tokens'),
        cache_write_tokens: sum('cache_write_tokens'),
      },
      costUsd: costs.length ? Number(costs.reduce((total, cost) => total + cost).toFixed(8)) : null,
    };
  }

  get dollarsLeft(): number | undefined {
    const { maxCostUsd } = this.#limits;
    return maxCostUsd === undefined ? undefined : maxCostUsd - (this.spent.costUsd ?? 0);
  }

  /** Why no more may be spent, if that is so. */
  get exhaustion(): Halt | undefined {
    const { maxCostUsd = Number.POSITIVE_INFINITY, maxTokens = Number.POSITIVE_INFINITY } = this.#limits;
    const { usage, costUsd } = this.spent;
    const tokens = totalTokens(usage);
    if (tokens >= maxTokens)
      return new Halt('exhausted', `The run has used ${tokens} of its ${maxTokens} tokens (--max-tokens).`);
    return costUsd !== null && costUsd >= maxCostUsd
      ? new Halt('exhausted', `The run has spent ${dollars(costUsd)} of its ${dollars(maxCostUsd)} (--max-budget).`)
      : undefined;
  }
}
