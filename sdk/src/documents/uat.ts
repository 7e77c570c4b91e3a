import type { Span } from './edits.ts';
import { Frontmatter, yamlChild } from './frontmatter.ts';
import { type Gap, itemsOf, toGap } from './gaps.ts';
import { type LabelledText, labelledText, readLabelled, statusKey } from './labelled-text.ts';
import { indentOf } from './lines.ts';
import { type Heading, Markdown } from './markdown.ts';
import { columnOf, readTables } from './tables.ts';
import { readEntry } from './yaml-read.ts';

/** `unknown` is a result that was written but not understood. A test with none is `pending`. */
export type UatResult = 'pending' | 'pass' | 'issue' | 'skipped' | 'blocked' | 'unknown';

/** The span is the test's heading and text, or its table row. */
export interface UatTest extends Span {
  number: number;
  name: string;
  expected: string | undefined;
  result: UatResult;
  /** The first line of the result, as it was written. */
  written: string;
  reported: string | undefined;
  severity: string | undefined;
  reason: string | undefined;
  blockedBy: string | undefined;
  /** Every field under the heading, with its place in the text. A table row has none. */
  fields: LabelledText[];
}

/** The span is the gap's list item, or its subsection. */
export interface UatGap extends Gap, Span {
  form: 'item' | 'section';
}

export interface Uat {
  /** In lower case: `testing`, `partial`, `complete`, `diagnosed`, or the file's own word. */
  status: string | undefined;
  /** The status says that testing is over and nothing awaits a fix. */
  finished: boolean;
  /** What `## Current Test` names. */
  current: { number: number; name: string; expected: string | undefined } | undefined;
  /** A test that was run again in a later round appears once, with the later result. */
  tests: UatTest[];
  /** Counted from the tests, not read from `## Summary`. */
  counts: Record<UatResult, number>;
  gaps: UatGap[];
  frontmatter: Frontmatter;
  markdown: Markdown;
}

const RESULTS: [UatResult, RegExp][] = [
  ['pending', /^(?:pending|todo|untested|awaiting|not_(?:yet|run|tested))(?:_|$)/],
  ['pass', /^(?:pass|passed|ok|verified|approved|resolved|fixed)(?:_|$)/],
  ['issue', /^(?:issues?|fail|failed|partial)(?:_|$)/],
  ['skipped', /^(?:skip|skipped|deferred|n)(?:_|$)/],
  ['blocked', /^blocked(?:_|$)/],
];

function toResult(written: string): UatResult {
  const key = statusKey(written);
  if (key) return RESULTS.find(([, words]) => words.test(key))?.[0] ?? 'unknown';
  if (/[✅✓✔]/.test(written)) return 'pass';
  if (/[❌✗✘]/.test(written)) return 'issue';
  return /^[\s[\]—–-]*$/.test(written) ? 'pending' : 'unknown';
}

function toTest(span: Span, number: number, name: string, result: string, fields: LabelledText[]): UatTest {
  const written = result.split('\n')[0] ?? '';
  return {
    ...span,
    number,
    name,
    expected: labelledText(fields, 'expected'),
    result: toResult(written),
    written,
    reported: labelledText(fields, 'reported'),
    severity: statusKey(labelledText(fields, 'severity')),
    // `SKIPPED — no printer` carries its reason on the result's own line.
    reason: labelledText(fields, 'reason') ?? /(?:\s[—–-]+\s|:\s|\s\()(.+?)\)?$/s.exec(written)?.[1],
    blockedBy: labelledText(fields, 'blocked_by'),
    fields,
  };
}

function headingTests(markdown: Markdown): UatTest[] {
  const tests: UatTest[] = [];
  let parent = '';
  for (const [index, heading] of markdown.headings.entries()) {
    const [, number, name = ''] = /^(?:test\s*)?(\d+)(?:[.):：]|\s+[—–-]|$)\s*(.*)$/i.exec(heading.title) ?? [];
    if (!number) {
      if (heading.level <= 2) parent = heading.title;
      continue;
    }
    const end = markdown.headings[index + 1]?.line.start ?? markdown.text.length;
    const fields = readLabelled(markdown.linesIn({ start: heading.line.next, end }));
    const result = labelledText(fields, 'result', 'status');
    const isTest = result !== undefined || labelledText(fields, 'expected') || /^tests?$/i.test(parent);
    if (!isTest || /^(?:gaps|current test)\b/i.test(parent)) continue;
    const test = toTest({ start: heading.line.start, end }, Number(number), name, result ?? '', fields);
    const isRerun = /\bround\b|\bre-?(?:test|run|verif)/i.test(parent);
    const earlier = isRerun ? tests.findIndex((other) => other.number === test.number) : -1;
    if (earlier < 0) tests.push(test);
    else tests[earlier] = { ...test, expected: test.expected ?? tests[earlier]?.expected };
  }
  return tests;
}

function tableTests(markdown: Markdown): UatTest[] {
  return readTables(markdown.lines).flatMap((table) => {
    const name = columnOf(table, /^(?:test|criterion|scenario|check)\b/i);
    const result = columnOf(table, /^(?:result|status)\b/i);
    const expected = columnOf(table, /^expected\b/i);
    if (name < 0 || result < 0) return [];
    return table.rows.map(({ line, cells }, index) => {
      const number = Number(/^\d+$/.exec(cells[0]?.text ?? '')?.[0] ?? index + 1);
      const span = { start: line.start, end: line.next };
      const test = toTest(span, number, cells[name]?.text ?? '', cells[result]?.text ?? '', []);
      return { ...test, expected: cells[expected]?.text || undefined };
    });
  });
}

/** The YAML list items under the heading, fenced or not. Each is parsed alone, so a broken one costs only itself. */
function listedGaps(markdown: Markdown, heading: Heading): UatGap[] {
  const sources: (Span & { lines: string[] })[] = [];
  let open: (typeof sources)[number] | undefined;
  for (const line of markdown.linesIn(markdown.section(heading))) {
    const text = line.kind === 'fence' ? line.text : line.prose;
    if (/^- [\w-]+:(?: |$)/.test(text)) {
      open = { start: line.start, end: line.end, lines: [text] };
      sources.push(open);
    } else if (indentOf(text) === 0) open = undefined;
    else if (open) {
      open.lines.push(text);
      if (text.trim()) open.end = line.end;
    }
  }
  return sources.flatMap(({ lines, ...span }) => {
    const { value } = readEntry(`gap:\n${lines.join('\n')}`, new Map());
    return (typeof value === 'string' ? [value] : itemsOf(value))
      .filter((item) => (typeof item === 'string' ? /truth:/i.test(item) : yamlChild(item, 'truth') !== undefined))
      .map((item): UatGap => ({ ...toGap(item), ...span, form: 'item' }));
  });
}

/** Gaps written as subsections: `### G-01: title`, then fields. */
function headingGaps(markdown: Markdown, heading: Heading): UatGap[] {
  const { start, end } = markdown.section(heading);
  return markdown.headings
    .filter(({ level, line }) => level === heading.level + 1 && line.start >= start && line.start < end)
    .filter(({ title }) => /^(?:g|gap)?[- ]?\d/i.test(title))
    .map((own) => {
      const fields = readLabelled(markdown.linesIn(markdown.section(own)));
      const gap = toGap({ truth: own.title, ...Object.fromEntries(fields.map(({ key, text }) => [key, text])) });
      return { ...gap, start: own.line.start, end: markdown.section(own).end, form: 'section' };
    });
}

function currentTest(markdown: Markdown): Uat['current'] {
  const heading = markdown.heading(/^current test$/i);
  const fields = heading ? readLabelled(markdown.linesIn(markdown.section(heading))) : [];
  const number = /^\d+/.exec(labelledText(fields, 'number') ?? '')?.[0];
  if (!number) return undefined;
  return {
    number: Number(number),
    name: labelledText(fields, 'name') ?? '',
    expected: labelledText(fields, 'expected'),
  };
}

/** Reads UAT.md and HUMAN-UAT.md, with tests as numbered headings or, failing those, as table rows. */
export function readUat(text: string): Uat {
  const frontmatter = new Frontmatter(text);
  const markdown = new Markdown(text);
  const opening = { start: 0, end: markdown.headings.find(({ level }) => level > 1)?.line.start ?? text.length };
  const status = statusKey(
    frontmatter.text('status') ?? labelledText(readLabelled(markdown.linesIn(opening)), 'status', 'result'),
  );
  const underHeadings = headingTests(markdown);
  const tests = underHeadings.length ? underHeadings : tableTests(markdown);
  const counts = { pending: 0, pass: 0, issue: 0, skipped: 0, blocked: 0, unknown: 0 };
  for (const { result } of tests) counts[result]++;
  const heading = markdown.heading(/^gaps$/i);
  const listed = heading ? listedGaps(markdown, heading) : [];
  return {
    status,
    finished: /^(?:completed?|pass(?:ed)?|resolved|done|approved|closed)(?:_|$)/.test(status ?? ''),
    current: currentTest(markdown),
    tests,
    counts,
    gaps: heading && !listed.length ? headingGaps(markdown, heading) : listed,
    frontmatter,
    markdown,
  };
}
