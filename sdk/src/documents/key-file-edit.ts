import { appendJsonItem, type JsonPath, readJsonAt, removeJsonAt, restoreJsonAt, setJsonAt } from './json-patch.ts';
import { type Entry, escapeKey, type KeyEntry } from './key-file.ts';

// Edits to auth.json that leave every other entry's bytes as they are.

export interface NewKey {
  key: string;
  expires?: number;
  endpoint?: string;
}

const pathOf = ({ name, index }: Entry): JsonPath => (index === undefined ? [name] : [name, index]);

const fieldsOf = ({ key, expires, endpoint }: NewKey): Record<string, string | number> => ({
  key: escapeKey(key),
  ...(expires !== undefined && { expires }),
  ...(endpoint !== undefined && { endpoint }),
});

/** Whether a name stands twice, so that its later entries hide the earlier. */
export const isRepeated = (text: string, name: string): boolean =>
  readJsonAt(removeJsonAt(text, [name]), [name]) !== undefined;

/** Adds a key after whatever the name already has, which becomes a list if need be. */
export function withKeyAdded(text: string, name: string, fresh: NewKey): string {
  const entry = { type: 'api_key', ...fieldsOf(fresh) };
  const present = readJsonAt(text, [name]);
  if (!present) return setJsonAt(text, [name], entry);
  if (Array.isArray(present.value)) return appendJsonItem(text, [name], entry);
  return restoreJsonAt(text, [name], `[${present.source}, ${JSON.stringify(entry)}]`);
}

/** The old key's expiry goes with it. Its endpoint stays unless there is a new one, and so do unknown fields. */
export function withKeyReplaced(text: string, old: KeyEntry, fresh: NewKey): string {
  let source = readJsonAt(text, pathOf(old))?.source ?? '{}';
  if (fresh.expires === undefined) source = removeJsonAt(source, ['expires']);
  for (const [field, value] of Object.entries(fieldsOf(fresh))) source = setJsonAt(source, [field], value);
  return restoreJsonAt(text, pathOf(old), source);
}

/** A list that is left with one entry gives way to that entry, the form that every tool reads. */
export function withoutKeys(text: string, entries: readonly KeyEntry[]): string {
  let rest = entries.reduceRight((edited, entry) => removeJsonAt(edited, pathOf(entry)), text);
  for (const name of new Set(entries.map((entry) => entry.name))) {
    const left = readJsonAt(rest, [name])?.value;
    if (!Array.isArray(left) || left.length > 1) continue;
    const only = readJsonAt(rest, [name, 0]);
    rest = only ? restoreJsonAt(rest, [name], only.source) : removeJsonAt(rest, [name]);
  }
  return rest;
}
