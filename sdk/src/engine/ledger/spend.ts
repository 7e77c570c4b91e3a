import { totalTokens, type UnitEnded, type Usage } from './entry.ts';

export interface Spend {
  units: number;
  usage: Usage;
  total_tokens: number;
  /** Null when no unit reported a cost. */
  cost_usd: number | null;
  /** Whether `cost_usd` leaves out units whose cost is unknown. */
  cost_partial: boolean;
  units_without_cost: number;
  /** The units' times added up, so parallel ones count in full. */
  duration_ms: number;
}

export const noSpend = (): Spend => ({
  units: 0,
  usage: { input_tokens: 0, output_tokens: 0, cache_read_tokens: 0, cache_write_tokens: 0 },
  total_tokens: 0,
  cost_usd: null,
  cost_partial: false,
  units_without_cost: 0,
  duration_ms: 0,
});

export function spendOf({ usage, cost_usd, duration_ms, ending }: UnitEnded): Spend {
  const total_tokens = totalTokens(usage);
  const wasTurnedAway = ending === 'rate_limited' && !total_tokens;
  const units_without_cost = Number(cost_usd === null && !wasTurnedAway);
  return { units: 1, usage, total_tokens, cost_usd, cost_partial: false, units_without_cost, duration_ms };
}

/** A unit that is still running, or died with its runner. It has spent something, and has not said what. */
export const unreportedSpend = (): Spend => ({ ...noSpend(), units: 1, units_without_cost: 1 });

export function addSpend(a: Spend, b: Spend): Spend {
  const tokens = (kind: keyof Usage): number => a.usage[kind] + b.usage[kind];
  const isKnown = a.cost_usd !== null || b.cost_usd !== null;
  const units_without_cost = a.units_without_cost + b.units_without_cost;
  return {
    units: a.units + b.units,
    usage: {
      input_tokens: tokens('input_tokens'),
      output_tokens: tokens('output_tokens'),
      cache_read_tokens: tokens('cache_read_tokens'),
      cache_write_tokens: tokens('cache_write_tokens'),
    },
    total_tokens: a.total_tokens + b.total_tokens,
    cost_usd: isKnown ? Math.round(((a.cost_usd ?? 0) + (b.cost_usd ?? 0)) * 1e8) / 1e8 : null,
    cost_partial: isKnown && units_without_cost > 0,
    units_without_cost,
    duration_ms: a.duration_ms + b.duration_ms,
  };
}
