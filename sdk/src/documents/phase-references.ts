import type { Span } from './edits.ts';
import { readField } from './fields.ts';
import type { Line } from './markdown.ts';
import { comparePhases, PHASE_ID, type PhaseId, parsePhaseId } from './phase-id.ts';
import { readTables } from './tables.ts';

// Where text refers to phases by number. A number counts only where a word, a label or a column says it is a phase.

/** The span is the id as written. */
export interface Reference extends Span {
  id: PhaseId;
  /** How it is tied to the reference before it: `1-4`, `1, 4` or `1 → 4`. */
  link?: 'range' | 'list' | 'order';
  /** Where the `(remark)` that follows it ends. */
  remarkEnd?: number;
}

/** References that share one label: `Phase 4`, `Phases 1-3, 5`, or a bare `2, 3` in a field that lists phases. */
export interface Run {
  line: Line;
  label: (Span & { plural: boolean }) | undefined;
  references: [Reference, ...Reference[]];
  /** The milestone that is named right before it: `v1.0 Phase 4`. */
  version?: string;
}

/** What the surroundings allow: the label's number, a field or cell that lists phases, or a line about their order. */
type Setting = 'singular' | 'plural' | 'listing' | 'order';

const LABEL = /(?<![\w/])(?:[Pp]hase|PHASE)([snS]?)[ \t\xa0]+|(?<![\w/-])Phase-|(?<=#)phase-|\/gsd[-:][a-z-]+-work +/g;
const ID = new RegExp(String.raw`([\`*"'[]*)(${PHASE_ID})(?![\w%]|[.:]\d)`, 'y');
const JOINER =
  /[`*"']*(?:([-–]|\.\.\.?)|( +(?:[-–]|to|through|thru|bis) +)|( *(?:→|-+>) *(?:[Pp]hase +)?)|(\/)|(, *(?:and +|or +)?)| *[+&] *| +(?:and|or|und) +)/y;
const COUNTED = / +(?:plan|task|test|requirement|phase|file|hour|day|week|month|more|other)s?\b|-\d{2,}-\d/y;
const LISTING_NAME = /^(?:(?:(?:current|active|next)[ _])?phase(?:_number|\(s\))?|next_phases|depends on|blocks)$/;

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function remarkEnd(text: string, from: number): number | undefined {
  const opening = matchAt(/[`*]* *\(/y, text, from);
  for (let at = from + (opening?.[0].length ?? Infinity), depth = 1; at < text.length; at++) {
    depth += Number(text[at] === '(') - Number(text[at] === ')');
    if (!depth) return at + 1;
  }
  return undefined;
}

function referenceAt(line: Line, text: string, at: number): Reference | undefined {
  const [, marks = '', written = ''] = matchAt(ID, text, at) ?? [];
  const id = parsePhaseId(written);
  const start = at + marks.length;
  const remark = remarkEnd(text, start + written.length);
  const end = line.start + start + written.length;
  return id && { id, start: line.start + start, end, remarkEnd: remark && line.start + remark };
}

/** The reference that carries a run on. `05-07` is a plan, `4, 5 plans` a count, and `4/9` four of nine. */
function nextInRun(line: Line, text: string, last: Reference, setting: Setting): Reference | undefined {
  const from = (setting === 'singular' ? last.end : (last.remarkEnd ?? last.end)) - line.start;
  const [joiner, tight, spaced, arrow, slash, comma] = matchAt(JOINER, text, from) ?? [];
  const next = joiner ? referenceAt(line, text, from + joiner.length) : undefined;
  if (!next || matchAt(COUNTED, text, next.end - line.start)) return undefined;
  if (arrow) return setting === 'order' || !/hase/.test(arrow) ? { ...next, link: 'order' } : undefined;
  if (setting === 'order') return undefined;
  if (tight || spaced) {
    const looksLikeRange = tight ? !(tight === '-' && next.id.text.startsWith('0')) : !/[-–]/.test(spaced ?? '');
    const isRange = (setting === 'plural' || looksLikeRange) && last.link !== 'range';
    return isRange && comparePhases(last.id, next.id) < 0 ? { ...next, link: 'range' } : undefined;
  }
  if (comma && setting === 'singular') return undefined;
  const adjacent = setting === 'singular' && next.id.number === (last.id.number ?? 0) + 1;
  return slash && setting !== 'plural' && !adjacent ? undefined : { ...next, link: 'list' };
}

function runAt(line: Line, text: string, at: number, setting: Setting, label?: Run['label']): Run | undefined {
  const first = referenceAt(line, text, at);
  if (!first) return undefined;
  const references: Run['references'] = [first];
  for (let next = nextInRun(line, text, first, setting); next; next = nextInRun(line, text, next, setting))
    references.push(next);
  // After a plural, one number is a count; and one number is no order.
  return references.length > 1 || setting === 'singular' || setting === 'listing'
    ? { line, label, references }
    : undefined;
}

/** A stretch of a line that holds phases whether or not it says "Phase". */
interface Listing extends Span {
  setting: Setting;
}

function settingOf(name: string): Setting | undefined {
  const plain = name.replaceAll('*', '').toLowerCase();
  return plain === 'phases' ? 'plural' : LISTING_NAME.test(plain) ? 'listing' : undefined;
}

function listingsOf(lines: readonly Line[]): Map<Line, Listing[]> {
  const listings = new Map<Line, Listing[]>();
  const add = (line: Line, name: string, span: Span | undefined): void => {
    const setting = settingOf(name);
    if (setting && span) listings.set(line, [...(listings.get(line) ?? []), { ...span, setting }]);
  };
  for (const { header, rows } of readTables(lines)) {
    const isTraceability = /^\W*req/i.test(header.cells[0]?.text ?? '');
    for (const [column, { text }] of header.cells.entries()) {
      const name = isTraceability && /phase/i.test(text) ? 'phase' : text;
      for (const { line, cells } of rows) add(line, name, cells[column]);
    }
  }
  for (const line of lines) {
    const field = readField(line.kind === 'frontmatter' ? { ...line, prose: line.text } : line);
    if (field) add(line, field.name, field);
  }
  return listings;
}

/** The text of a line that can hold references: none of a fence or a comment. */
export const referringText = (line: Line): string => (line.kind === 'frontmatter' ? line.text : line.prose);

function runsOnLine(line: Line, listings: readonly Listing[], aboutOrder: boolean): Run[] {
  const text = referringText(line);
  const runs: Run[] = [];
  const taken = new Set<number>();
  const add = (run: Run | undefined): void => {
    if (!run || taken.has(run.references[0].start)) return;
    runs.push(run);
    for (const { start } of run.references) taken.add(start);
  };
  if (aboutOrder && /→|->/.test(text)) {
    for (const { index } of text.matchAll(/(?<![\w.-])\d/g))
      if (line.start + index >= (runs.at(-1)?.references.at(-1)?.end ?? 0)) add(runAt(line, text, index, 'order'));
  }
  for (const { start, setting } of listings) add(runAt(line, text, start - line.start, setting));
  for (const { 0: word, 1: ending, index } of text.matchAll(LABEL)) {
    const start = line.start + index;
    const label = { start, end: start + word.trimEnd().length, plural: Boolean(ending) };
    const listed = listings.some((listing) => start >= listing.start && start < listing.end);
    const run = runAt(line, text, index + word.length, ending ? 'plural' : listed ? 'listing' : 'singular', label);
    const version = /\b([vV]\d+(?:\.\d+)*)[`*]*(?:'s)? $/.exec(text.slice(Math.max(0, index - 20), index))?.[1];
    add(run && { ...run, version });
  }
  return runs.sort((a, b) => a.references[0].start - b.references[0].start);
}

/** Every run of references on consecutive lines, in order. */
export function referenceRuns(lines: readonly Line[]): Run[] {
  const listings = listingsOf(lines);
  let previous = '';
  return lines.flatMap((line) => {
    const text = referringText(line);
    if (!text) return [];
    const aboutOrder = /(?:[Ee]xecution|[Nn]umeric|[Pp]hase) [Oo]rder/.test(`${previous} ${text}`);
    previous = text;
    return /\d/.test(text) ? runsOnLine(line, listings.get(line) ?? [], aboutOrder) : [];
  });
}

/** A phase's id at the head of a plan id, a file name or a folder name. The span is the id. */
export interface NameReference extends Span {
  id: PhaseId;
  /** What follows the id and its hyphen. */
  rest: string;
  /** The path before the name, with its final slash. */
  parent: string;
}

const NAME = new RegExp(String.raw`(?<![\w-]|\w\.|\d:)(${PHASE_ID})-(\w(?:[\w-]|\.(?=\w))*)`, 'g');

/** Whatever on a line is shaped like such a name. Only the phase's own names tell `05-04` from a date. */
export function nameReferences(text: string, offset: number): NameReference[] {
  return [...text.matchAll(NAME)].flatMap(({ 1: written = '', 2: rest = '', index }) => {
    const id = parsePhaseId(written);
    let from = index;
    if (/[\\/]/.test(text.charAt(index - 1))) while (/[\w./\\-]/.test(text.charAt(from - 1))) from--;
    const start = offset + index + written.length - (id?.text.length ?? 0);
    const parent = text.slice(from, index).replaceAll('\\', '/');
    return id ? [{ id, rest, parent, start, end: start + id.text.length }] : [];
  });
}
