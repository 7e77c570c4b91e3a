import type { Control, Permissions } from '../engine/ledger/entry.ts';
import { GsdError } from '../errors.ts';

export interface RunSettings {
  control: Control;
  permissions: Permissions;
  model?: string;
  /** The limits are for the whole run. */
  maxCostUsd?: number;
  maxTokens?: number;
  timeoutMs?: number;
  /** How long the running units have to finish after a request to stop. */
  graceMs: number;
}

export const DEFAULT_GRACE_MS = 300_000;

const UNIT_MS: Record<string, number> = { ms: 1, s: 1_000, m: 60_000, h: 3_600_000 };
/** Node's timers fire at once beyond about 24 days. */
const LONGEST_MS = 500 * 3_600_000;

/** `90`, `90s`, `500ms`, `20m` or `1.5h`. */
export function parseDuration(typed: string, name: string): number {
  const [, amount, unit = 's'] = /^(\d+(?:\.\d+)?)(ms|s|m|h)?$/.exec(typed) ?? [];
  const ms = Math.round(Number(amount) * (UNIT_MS[unit] ?? 0));
  if (ms <= LONGEST_MS) return ms;
  throw new GsdError('usage', `${name} is ${JSON.stringify(typed)}. Give a time such as 90s, 20m or 2h, up to 500h.`);
}
