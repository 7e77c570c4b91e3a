import { GsdError } from '../errors.ts';
import { isJsonObject, type Json, type JsonObject, tryJson, valueAt } from './json.ts';
import { syntaxProblem } from './json-patch.ts';

// auth.json, which other tools write too: an entry, or a list of them, under each provider's name.

interface Placed {
  /** The name that it stands under in the file. */
  name: string;
  /** Its place in the list, if there is one. */
  index: number | undefined;
  /** Milliseconds since 1970. */
  expires: number | undefined;
}

/** A key that is written out in the file. It may be empty or malformed. */
export interface KeyEntry extends Placed {
  kind: 'key';
  key: string;
  endpoint: string | undefined;
  /** It has an `expires` that is no time, and so never expires. */
  hasOddExpiry: boolean;
}

/** What only the tool that wrote it may use: a login, a `!command` to run, a `$VARIABLE` to expand, or another shape. */
export interface ForeignEntry extends Placed {
  kind: 'login' | 'command' | 'variable' | 'unknown';
}

export type Entry = KeyEntry | ForeignEntry;

export type KeyState = 'ready' | 'empty' | 'malformed' | 'expired';

/** Whether a key can go in an HTTP header and a variable as it is. */
export const isWellFormed = (key: string): boolean => /^[!-~]+$/.test(key);

export function keyState({ key, expires }: KeyEntry, now: Date): KeyState {
  if (!key) return 'empty';
  if (!isWellFormed(key)) return 'malformed';
  return expires !== undefined && expires <= now.getTime() ? 'expired' : 'ready';
}

/** A key as the file spells it, so that no tool takes it for a command or a variable. */
export const escapeKey = (key: string): string => key.replace(/^!|\$/g, '$$$&');

const unescapeKey = (written: string): string => written.replace(/\$([$!])/g, '$1');

/** An empty file holds no entries. The error for a broken one gives a line number and none of its text. */
export function parseKeyFile(text: string): JsonObject {
  const value = text.trim() ? tryJson(text) : {};
  if (isJsonObject(value)) return value;
  throw new GsdError(
    'document_invalid',
    `it is not a JSON object (${syntaxProblem(text, false) ?? 'it holds a character that JSON forbids'}). Mend it in an editor, or move it away.`,
  );
}

/** Milliseconds, even as text, or an ISO date. Any other spelling of a date is ambiguous. */
function expiry(value: Json | undefined): number | undefined {
  const written = typeof value === 'number' || typeof value === 'string' ? String(value).trim() : '';
  const time = /^\d[\d.]*$/.test(written)
    ? new Date(Number(written)).getTime()
    : Date.parse(/^\d{4}-\d\d-\d\d/.test(written) ? written : '');
  return Number.isNaN(time) ? undefined : time;
}

function readEntry(value: Json, name: string, index: number | undefined): Entry {
  const [type, key, expires, endpoint] = ['type', 'key', 'expires', 'endpoint'].map((field) => valueAt(value, [field]));
  const placed = { name, index, expires: expiry(expires) };
  if (type === 'oauth') return { ...placed, kind: 'login' };
  if (type !== 'api_key' || typeof key !== 'string') return { ...placed, kind: 'unknown' };
  const written = key.trim();
  if (written.startsWith('!')) return { ...placed, kind: 'command' };
  if (/\$[{A-Za-z_]/.test(written.replace(/\$[$!]/g, ''))) return { ...placed, kind: 'variable' };
  const address = endpoint ?? valueAt(value, ['env', 'AZURE_OPENAI_BASE_URL']);
  return {
    ...placed,
    kind: 'key',
    key: unescapeKey(written),
    endpoint: typeof address === 'string' && address ? address : undefined,
    hasOddExpiry: Boolean(expires) && placed.expires === undefined,
  };
}

export const entriesUnder = (file: JsonObject, names: readonly string[]): Entry[] =>
  names.flatMap((name) => {
    const value = valueAt(file, [name]);
    if (value === undefined) return [];
    return Array.isArray(value)
      ? value.map((item, index) => readEntry(item, name, index))
      : [readEntry(value, name, undefined)];
  });

/** The key that gets used: the first that is ready. */
export const firstReady = (entries: readonly Entry[], now: Date): KeyEntry | undefined =>
  entries.find((entry): entry is KeyEntry => entry.kind === 'key' && keyState(entry, now) === 'ready');

/**
 * Every value that may be a secret: one under a name that says so, or any long word but an address. It goes by the
 * text, so it also serves for other tools' shapes and for a file that does not parse.
 */
export function secretsIn(text: string): string[] {
  const strings = text.matchAll(/(?:"([^"\n]*)"\s*:\s*)?"((?:[^"\\\n]|\\.)*)(?:"(\s*:)?|$)/gm);
  return [...strings].flatMap(([, name = '', source = '', isName]) => {
    const value = String(tryJson(`"${source}"`) ?? source).trim();
    const isSecret = /key|token|secret|^access$|^refresh$/i.test(name) || /^(?!https?:)\S{24,}$/.test(value);
    return isSecret && !isName ? [value, unescapeKey(value)] : [];
  });
}
