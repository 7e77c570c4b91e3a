import { isJsonObject, type Json, tryJson, valueAt } from '../../documents/json.ts';
import { clip } from '../../documents/safe-text.ts';
import type { Entry } from './entry.ts';

const TEXT_CHARACTERS = 4_000;
const NAME_CHARACTERS = 300;
const FREE_TEXT = ['request', 'message', 'note', 'reason', 'text'];

/** An entry as one line, with no line break. Long texts are cut, which keeps any line under 64 KB. */
export const lineOf = (entry: Entry): string =>
  JSON.stringify(entry, (key, value: unknown) =>
    typeof value === 'string' ? clip(value, FREE_TEXT.includes(key) ? TEXT_CHARACTERS : NAME_CHARACTERS) : value,
  );

type Check = (value: Json | undefined) => boolean;

const text: Check = (value) => typeof value === 'string';
const amount: Check = (value) => typeof value === 'number' && Number.isFinite(value) && value >= 0;
const optional: Check = (value) => value === undefined || text(value);
const nullable =
  (check: Check): Check =>
  (value) =>
    value === null || check(value);
const usage: Check = (value) =>
  ['input', 'output', 'cache_read', 'cache_write'].every((kind) => amount(valueAt(value, [`${kind}_tokens`])));

const TASK = { task: text, kind: text, phase: optional, agent: optional };
const MODEL = { runtime: text, model: nullable(text), tier: optional };

/** A word such as a state is checked only as text, so that a later version's words are still shown. */
const SHAPES: Record<Entry['type'], Record<string, Check>> = {
  run_started: {
    format: amount,
    verb: text,
    request: text,
    runtime: text,
    control: text,
    permissions: text,
    pid: (value) => Number.isSafeInteger(value) && Number(value) > 0 && Number(value) < 2 ** 31,
    workstream: optional,
  },
  run_ended: { outcome: text, message: text, next: optional },
  task: { ...TASK, state: text, note: optional },
  unit: { ...TASK, ...MODEL, attempt: amount, duration_ms: amount, usage, cost_usd: nullable(amount), ending: text },
  verdict: { ...TASK, gate: text, verdict: text, reason: optional },
  trial: { ...TASK, ...MODEL, success: (value) => typeof value === 'boolean' },
  question: { id: text, wants: text, task: text, text },
  answer: { id: text, text },
};

function isEntry(value: unknown): value is Entry {
  if (!isJsonObject(value) || !text(value.run) || typeof value.at !== 'string') return false;
  if (typeof value.type !== 'string' || !Object.hasOwn(SHAPES, value.type)) return false;
  const shape = SHAPES[value.type as Entry['type']];
  for (const key in shape) if (!shape[key]?.(value[key])) return false;
  return !Number.isNaN(Date.parse(value.at));
}

/** Undefined for a line that is torn, ill-typed or not ours. */
export function entryOf(line: string): Entry | undefined {
  const value: unknown = tryJson(line);
  return isEntry(value) ? value : undefined;
}
