import { applyEdits, type Edit, insert, replace } from './edits.ts';
import { type Entry, findFrontmatter, splitEntries } from './frontmatter-block.ts';
import { isJsonObject, type Json, nest, overlay } from './json.ts';
import { indentOf } from './lines.ts';
import { type Anchors, readEntry } from './yaml-read.ts';
import { isYamlMap, plainValue, type YamlMap, type YamlValue } from './yaml-value.ts';
import { yamlBlock, yamlEntry, yamlScalar, yamlScalarLike } from './yaml-write.ts';

/** Keys come as `key-files` and as `key_files`, and in either letter case. */
const looseKey = (key: string): string => key.toLowerCase().replaceAll('-', '_');

const sameKey = (a: string, b: string): boolean => a.length === b.length && (a === b || looseKey(a) === looseKey(b));

const isNull = (text: string): boolean => !text || text === 'null' || text === '~';

const sourceOf = ({ lines }: Entry): string => {
  const indent = indentOf(lines[0].text);
  return lines.map(({ text }) => text.slice(Math.min(indent, Math.max(0, indentOf(text))))).join('\n');
};

/** The value of a plain entry, or of a map of them. Anything else is for the parser. */
function plainEntry({ label, lines: [first, ...rest] }: Entry, depth = 0): YamlValue | undefined {
  const written = first.text.slice(label.length);
  if (!rest.length) return plainValue(written);
  const children = written.trim() || depth > 1 ? [] : splitEntries(rest);
  const indent = indentOf(rest[0]?.text ?? '');
  const values = new Map<string, YamlValue>();
  for (const child of children) {
    const value = plainEntry(child, depth + 1);
    if (value === undefined || values.has(child.key) || indentOf(child.label) !== indent) return undefined;
    values.set(child.key, value);
  }
  return children[0]?.lines[0] === rest[0] ? Object.fromEntries(values) : undefined;
}

/** A file's frontmatter. Each value is parsed when it is first asked for; a broken one costs only itself. */
export class Frontmatter {
  readonly exists: boolean;
  /** What was not valid YAML, among the values read so far. */
  readonly warnings: string[] = [];
  private readonly entries: Entry[];
  private readonly values = new Map<Entry, YamlValue>();
  private readonly anchors: Anchors = new Map();
  private readonly timesSet = new Map<string, number>();
  /** How many of the first entries have been read for their anchors. */
  private anchored = 0;

  constructor(text: string) {
    const block = findFrontmatter(text);
    this.exists = block !== undefined;
    this.entries = splitEntries(block?.lines ?? []);
    for (const { key } of this.entries) this.timesSet.set(key, (this.timesSet.get(key) ?? 0) + 1);
    if (block && !block.closed) this.warnings.push('the frontmatter has no closing --- line');
  }

  get keys(): string[] {
    return [...new Set(this.entries.map((entry) => entry.key))];
  }

  get(key: string, ...nested: string[]): YamlValue | undefined {
    const entry = findEntry(this.entries, key);
    return nested.reduce(yamlChild, entry && this.valueOf(entry));
  }

  /** A non-empty scalar. YAML's spellings of null count as absent. */
  text(key: string, ...nested: string[]): string | undefined {
    const value = this.get(key, ...nested);
    return typeof value === 'string' && !isNull(value.trim()) ? value.trim() : undefined;
  }

  list(key: string, ...nested: string[]): string[] {
    return yamlStrings(this.get(key, ...nested));
  }

  all(): YamlMap {
    return Object.fromEntries(this.entries.map((entry) => [entry.key, this.valueOf(entry)]));
  }

  private parse(entry: Entry): { value: YamlValue; problem?: string } {
    const source = sourceOf(entry);
    // An alias needs the anchors of the entries before it.
    while (source.includes('*')) {
      const earlier = this.entries[this.anchored];
      if (!earlier || earlier.lines[0].start >= entry.lines[0].start) break;
      this.valueOf(earlier);
      this.anchored++;
    }
    return readEntry(source, this.anchors);
  }

  private valueOf(entry: Entry): YamlValue {
    const known = this.values.get(entry);
    if (known !== undefined) return known;
    const plain = plainEntry(entry);
    const { value, problem } = plain === undefined ? this.parse(entry) : { value: plain, problem: undefined };
    const where = `line ${entry.lines[0].number}: ${entry.key}`;
    if (problem) this.warnings.push(`${where} is not valid YAML (${problem}), and was read leniently`);
    if (this.timesSet.get(entry.key) !== 1) {
      this.warnings.push(`${where} is set more than once; the last one counts`);
    }
    this.values.set(entry, value);
    return value;
  }
}

function findEntry(entries: readonly Entry[], key: string): Entry | undefined {
  return entries.findLast((entry) => entry.key === key) ?? entries.findLast((entry) => sameKey(entry.key, key));
}

/** A key of a map, under any of its spellings. */
export function yamlChild(map: YamlValue | undefined, key: string): YamlValue | undefined {
  return isYamlMap(map) ? Object.entries(map).find(([name]) => sameKey(name, key))?.[1] : undefined;
}

/** A list as strings. A lone scalar is a list of one; a map item reads as `key: value` text. */
export function yamlStrings(value: YamlValue | undefined): string[] {
  if (value === undefined || value === null) return [];
  if (typeof value === 'string') return isNull(value) ? [] : [value];
  if (!Array.isArray(value))
    return Object.entries(value).map(([key, item]) => `${key}: ${yamlStrings(item).join(', ')}`);
  return value.flatMap((item) => (isYamlMap(item) ? [yamlStrings(item).join('; ')] : yamlStrings(item)));
}

/** Sets one key, or one nested key, and changes no other line. A file with no block gets one. */
export function setFrontmatter(text: string, key: string | readonly [string, ...string[]], value: Json): string {
  const [top, ...nested] = typeof key === 'string' ? [key] : key;
  const block = findFrontmatter(text);
  if (!block) return applyEdits(text, [insert(0, yamlBlock({ [top]: nest(nested, value) }))]);
  const entries = splitEntries(block.lines);
  if (entries.length && findEntry(entries, top)) return applyEdits(text, editEntries(entries, top, nested, value));
  const indent = ' '.repeat(entries[0] ? indentOf(entries[0].label) : 0);
  const added = yamlEntry(top, nest(nested, value)).map((line) => `${indent}${line}\n`);
  const unterminated = !/[\r\n]/.test(text.charAt(block.contentEnd - 1));
  return applyEdits(text, [insert(block.contentEnd, (unterminated ? '\n' : '') + added.join(''))]);
}

const endOf = ({ lines }: Entry): number => (lines.at(-1) ?? lines[0]).end;

function editEntries(entries: Entry[], key: string, nested: string[], value: Json): Edit[] {
  const entry = findEntry(entries, key);
  if (!entry) {
    return entries.slice(-1).map((last) => {
      const indent = last.label.slice(0, indentOf(last.label));
      return insert(
        endOf(last),
        yamlEntry(key, nest(nested, value)).reduce((all, line) => `${all}\n${indent}${line}`, ''),
      );
    });
  }
  const [first, ...rest] = entry.lines;
  const written = first.text.slice(entry.label.length);
  const [child, ...deeper] = nested;
  const children = /^\s*(?:#.*)?$/.test(written) ? splitEntries(rest) : [];
  if (child !== undefined && children.length) return editEntries(children, child, deeper, value);

  const old = readEntry(sourceOf(entry), new Map());
  const wanted = nest(nested, value);
  const whole = nested.length && isYamlMap(old.value) && isJsonObject(wanted) ? overlay(old.value, wanted) : wanted;
  if (!old.problem && old.value === whole && typeof whole === 'string') return [];

  const indent = entry.label.slice(0, indentOf(entry.label));
  const [head = '', ...tail] =
    typeof whole === 'string' ? [`k: ${yamlScalarLike(written, whole)}`] : yamlEntry('k', whole);
  const comment =
    /^(?:\s*(?:"(?:[^"\\]|\\.)*"|'(?:[^']|'')*'|[^"'\s#].*?))??((?<!\s)\s+#(?!\d).*)$/s.exec(written)?.[1] ?? '';
  const staysInline = /^\s*\[/.test(written) && Array.isArray(whole) && whole.every((item) => typeof item !== 'object');
  const text = staysInline
    ? ` [${whole.map(yamlScalar).join(', ')}]${comment}`
    : [head.slice('k:'.length) + comment, ...tail.map((line) => indent + line)].join('\n');
  return [replace({ start: first.start + entry.label.length, end: endOf(entry) }, text)];
}
