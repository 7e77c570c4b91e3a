import { type Heading, type ListItem, listItem, Markdown } from './markdown.ts';
import { PHASE_ID, type PhaseId, parsePhaseId } from './phase-id.ts';
import { maySetAside } from './phase-marks.ts';
import { CAPITALS, DIGITS, isAt, skip } from './scanning.ts';
import { cellState } from './status-cells.ts';
import { type Cell, columnOf, readTables } from './tables.ts';

/** `AUTH-01`, `AUTH-UI-01`, `V2-01`, `REQ-7a`, `FR-1.2`. */
const ID = String.raw`[A-Z][A-Z\d]*(?:-[A-Z][A-Z\d]*){0,12}-\d+(?:\.\d+)*[a-z]?`;
/** `R001`, `FR1`. Prose is full of such words, so one counts only where it stands alone. */
const SHORT_ID = String.raw`[A-Z]{1,5}\d+(?:\.\d+)*`;
const MAX_RANGE = 200;

export interface Requirement {
  id: string;
  text: string;
  item: ListItem;
  /** The titles of the headings that it is under, below the file's own. */
  headings: string[];
}

/** A row of the traceability table. */
export interface Trace {
  id: string;
  phases: PhaseId[];
  status: Cell | undefined;
  line: number;
  /** The phase cell, as written. */
  phaseText: string;
}

export interface Requirements {
  requirements: Requirement[];
  traces: Trace[];
}

/** `AUTH-01`, and nothing else. Most lists hold only these, and need no more reading. */
function isUsualId(text: string): boolean {
  const hyphen = skip(text, 0, CAPITALS + DIGITS);
  return (
    isAt(text, 0, CAPITALS) &&
    text[hyphen] === '-' &&
    isAt(text, hyphen + 1, DIGITS) &&
    skip(text, hyphen + 1, DIGITS) === text.length
  );
}

/** The ids in a list such as `A-01, A-03 through A-05 (A-02 is done)`. Remarks in parentheses are not part of it. */
export function requirementIds(list: string): string[] {
  const items = (list.startsWith('[') && list.endsWith(']') ? list.slice(1, -1) : list)
    .split(',')
    .map((item) => item.trim());
  if (items.every(isUsualId)) return [...new Set(items)];
  const text = list
    .replace(/[`*]/g, '')
    .replace(/^\s*\((.*)\)\s*$/, '$1')
    .replace(/\([^)]{0,500}\)|（[^）]{0,500}）/g, '');
  const pattern = new RegExp(
    `\\b(${ID})\\b(?:\\s*(?:\\.{2,3}|…|–|\\bthrough\\b|\\bthru\\b|\\bto\\b)\\s*(${ID}|\\d+)\\b)?`,
    'g',
  );
  const ids = [...text.matchAll(pattern)].flatMap(([, first = '', last]) =>
    last ? expandRange(first, last) : [first],
  );
  const short = new RegExp(`^${SHORT_ID}$`);
  const standalone = text.split(/[,;[\]]/).flatMap((item) => short.exec(item.trim()) ?? []);
  return [...new Set([...ids, ...standalone])];
}

function expandRange(first: string, last: string): string[] {
  const [, stem = '', from = ''] = /^(.*-)(\d+)$/.exec(first) ?? [];
  const count = Number(last.replace(stem, '')) - Number(from) + 1;
  if (!stem || !(count > 0 && count <= MAX_RANGE)) return /^\d/.test(last) ? [first] : [first, last];
  return Array.from({ length: count }, (_, i) => stem + String(Number(from) + i).padStart(from.length, '0'));
}

function readDefinitions({ lines, headings }: Markdown): Requirement[] {
  const definition = new RegExp(`^[*\`~]*(${ID}|${SHORT_ID}(?=[*\`:：]))\\b[*\`~]*\\s*[:：—–-]?[*\`]*\\s*(.*)`);
  let next = 0;
  let above: Heading[] = [];
  return lines.flatMap((line) => {
    const heading = headings[next];
    if (heading?.line === line) {
      above = [...above, heading].filter(
        (other) => other.level > 1 && (other === heading || other.level < heading.level),
      );
      next++;
    }
    const item = listItem(line);
    const [, id, rest = ''] = (item && definition.exec(item.text)) ?? [];
    return item && id ? [{ id, text: rest, item, headings: above.map(({ title }) => title) }] : [];
  });
}

export function readRequirements(text: string): Requirements {
  const markdown = new Markdown(text);
  const traces = readTables(markdown.lines).flatMap((table) => {
    const phaseColumn = columnOf(table, /phase/i);
    const statusColumn = columnOf(table, /status/i);
    if (phaseColumn === 0 || (phaseColumn < 0 && statusColumn < 1)) return [];
    return table.rows.flatMap(({ cells, line }) => {
      const phaseText = cells[phaseColumn]?.text ?? '';
      const named = phaseText.replace(/\([^)]{0,500}\)|\s[—–:-]\s.*|:.*/g, '');
      const numbers = named.match(new RegExp(`(?<![\\w.])${PHASE_ID}(?!\\w)`, 'g')) ?? [];
      const phases = numbers.flatMap((number) => parsePhaseId(number) ?? []);
      return requirementIds(cells[0]?.text ?? '').map((id) => ({
        id,
        phases,
        phaseText,
        status: cells[statusColumn],
        line: line.number,
      }));
    });
  });
  return { requirements: readDefinitions(markdown), traces };
}

/** Whether a traceability row takes the requirement out of the milestone. */
export const isSetAside = ({ status, phaseText }: Trace): boolean =>
  [status?.text ?? '', phaseText].some((text) => cellState(text) === 'set aside');

const LATER_HEADING = /^\W*(?:deferred(?! from)|future\b|out of scope|backlog$)|[(—–]\s*(?:deferred(?! from)|future)\b/;
const LATER_REMARK =
  /(?:^|[([*_—–]|\s-+)\s*(?:deferred|descoped|postponed)(?:\s*(?:$|[)\]*_:—–,.-])| (?:to|until|during|in)\b)/;

/** The ids that the milestone no longer owes, whether the table, the box, a remark or a heading says so. */
export function setAsideIds({ requirements, traces }: Requirements): Set<string> {
  const scheduled = new Set(traces.filter(({ phases }) => phases.length).map(({ id }) => id));
  const boxed = new Set(requirements.filter(({ item }) => item.box).map(({ id }) => id));
  const marked = requirements.filter(({ id, text, item, headings }) => {
    const mark = item.box?.mark.toLowerCase();
    if (mark === 'x' || (!mark && boxed.has(id))) return false;
    if (mark === '~' || mark === '-' || item.text.replace(/^\*+/, '').startsWith('~~') || text.startsWith('~~'))
      return true;
    const titles = headings.map((title) => title.toLowerCase());
    // "v2 Requirements" is the template's name for later work, but also what a second milestone calls its own.
    const inV2 = titles.includes('v2 requirements') && !scheduled.has(id) && (!mark || scheduled.size > 0);
    return inV2 || LATER_REMARK.test(text.toLowerCase()) || titles.some((title) => LATER_HEADING.test(title));
  });
  return new Set([...marked, ...traces.filter(isSetAside)].map(({ id }) => id));
}

/** Every way of setting a requirement aside has one of these, or a word that sets a phase aside. */
const HINTS = [
  'removed',
  'descoped',
  'postponed',
  'scope',
  "won't",
  'wont',
  'future',
  'backlog',
  'v2 requirements',
  '~',
  '[-]',
];

/** A quick test that spares reading the file: false only if `setAsideIds` can hold none of these ids. */
export function maySetAsideAny(text: string, ids: readonly string[]): boolean {
  const hints = (line: string): boolean => {
    const lower = line.toLowerCase();
    return maySetAside(lower) || HINTS.some((hint) => lower.includes(hint));
  };
  // A table's row may name an id inside a range.
  const stems = ids.map((id) => id.slice(0, id.lastIndexOf('-') + 1) || id);
  const markdown = new Markdown(text);
  const hinted = markdown.headings.filter(({ level, title }) => level > 1 && hints(title));
  return (
    hinted.some((heading) => {
      const { start, end } = markdown.section(heading);
      const section = text.slice(start, end);
      return ids.some((id) => section.includes(id));
    }) ||
    [...new Set(stems)].some((stem) =>
      markdown
        .linesWith(stem)
        .some(({ prose }) => (prose.includes('|') || ids.some((id) => prose.includes(id))) && hints(prose)),
    )
  );
}
