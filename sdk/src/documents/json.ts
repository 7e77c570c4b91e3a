import { GsdError } from '../errors.ts';

export type Json = string | number | boolean | null | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

export const isJsonObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function tryJson(text: string): Json | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** For JSON, Markdown and folders. What walks a tree recurses, and would run out of stack far beyond this. */
export const MAX_NESTING = 100;

export function occursOver(text: string, part: string, times: number): boolean {
  let count = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + 1)) if (++count > times) return true;
  return false;
}

/** Whether JSON, which may have comments or be broken, opens too many brackets at once. */
export function nestsTooDeeply(text: string): boolean {
  if (!occursOver(text, '[', MAX_NESTING / 2) && !occursOver(text, '{', MAX_NESTING / 2)) return false;
  const open: string[] = [];
  for (let at = 0; at < text.length && open.length <= MAX_NESTING; at++) {
    const character = text[at];
    if (character === '[' || character === '{') open.push(character === '[' ? ']' : '}');
    else if (character === open.at(-1)) open.pop();
    else if (character === '"') {
      for (at++; at < text.length && text[at] !== '"' && text[at] !== '\n'; at++) if (text[at] === '\\') at++;
    } else if (character === '/' && (text[at + 1] === '/' || text[at + 1] === '*')) {
      const end = text.indexOf(text[at + 1] === '/' ? '\n' : '*/', at + 2);
      at = end < 0 ? text.length : end;
    }
  }
  return open.length > MAX_NESTING;
}

export function checkJsonDepth(text: string): void {
  if (nestsTooDeeply(text))
    throw new GsdError('limit_exceeded', `the JSON is nested over ${MAX_NESTING} levels deep. Flatten it.`);
}

/** A typed word as JSON when that loses nothing, else as text: `7` is a number, `007` and `1.10` are not. */
export function jsonOrText(text: string): Json {
  checkJsonDepth(text);
  const value = tryJson(text);
  return value === undefined || (typeof value === 'number' && String(value) !== text) ? text : value;
}

export function valueAt(root: Json | undefined, path: readonly string[]): Json | undefined {
  let value = root;
  for (const key of path) value = isJsonObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  return value;
}

/** Whether two values are the same, whatever the order of their keys. */
export function sameJson(a: Json | undefined, b: Json | undefined): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, i) => sameJson(item, b[i]));
  if (!isJsonObject(a) || !isJsonObject(b)) return a === b;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => sameJson(a[key], valueAt(b, [key])));
}

/** Lays `top` over `base` key by key. Lists are replaced whole. */
export function overlay(base: JsonObject, top: JsonObject): JsonObject {
  const merged = new Map(Object.entries(base));
  for (const [key, value] of Object.entries(top)) {
    const below = merged.get(key);
    merged.set(key, isJsonObject(below) && isJsonObject(value) ? overlay(below, value) : value);
  }
  return Object.fromEntries(merged);
}

/** `nest(['a', 'b'], 1)` is `{a: {b: 1}}`. */
export const nest = (path: readonly string[], value: Json): Json =>
  path.reduceRight<Json>((inner, key) => ({ [key]: inner }), value);
