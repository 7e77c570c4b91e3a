import { codeSpanTest } from './code-spans.ts';
import type { Span } from './edits.ts';
import { findFrontmatter } from './frontmatter-block.ts';
import { indentOf, lineEnding, type RawLine, withLineFeeds } from './lines.ts';
import { DIGITS, firstFrom, isAt, skip, skipSpace } from './scanning.ts';

export interface Line extends RawLine {
  kind: 'frontmatter' | 'fence' | 'prose';
  /** The line with comments blanked out, so that columns still match. Empty in a fence or the frontmatter. */
  prose: string;
}

export interface Heading {
  level: number;
  title: string;
  line: Line;
}

/** A loose `<tag>…</tag>` pair. The span is the whole element, `inner` its content. */
export interface Element extends Span {
  attributes: string;
  inner: Span;
  closed: boolean;
}

export interface ListItem {
  /** The item's first line, then the lines indented under it. */
  lines: [Line, ...Line[]];
  /** The first line's text after its marker and checkbox. */
  text: string;
  /** The character between the checkbox's brackets, and where it is. */
  box?: Span & { mark: string };
}

const FENCE_OPENING = /^[\s>]*(?:(?:[-*+]|\d+\.) +)?(`{3,}(?!.*`)|~{3,})/;

/** Plans nest fences without lengthening the outer one, so a stray one can pair with another in a later element. */
function leavesItsElement(fenced: readonly Line[]): boolean {
  const tag = /^\s*<(\/?)(?:tasks?|action|context)[\s>]/;
  const first = fenced.find(({ text }) => text.includes('<') && tag.test(text));
  return first?.text.trimStart().startsWith('</') ?? false;
}

function readHeading(line: Line): Heading | undefined {
  const text = line.prose.trim();
  let level = 0;
  while (text[level] === '#') level++;
  if (level < 1 || level > 6 || indentOf(line.prose) > 3 || text.charAt(level).trim()) return undefined;
  const title = text.slice(level).trim();
  return { level, title: title.endsWith('#') ? title.replace(/(?<!\s)\s+#+$/, '') : title, line };
}

/** The one Markdown scanner. Whatever it finds is outside fences, comments and frontmatter. */
export class Markdown {
  readonly text: string;
  readonly lines: Line[] = [];
  readonly headings: Heading[] = [];
  private readonly unclosedFences = new Set<string>();

  constructor(text: string) {
    this.text = text;
    const bodyStart = findFrontmatter(text)?.bodyStart ?? 0;
    const ending = lineEnding(text);
    // With nothing that can hide a line, each is its own prose.
    const isPlain = !(text.includes('```') || text.includes('~~~') || text.includes('<!--'));
    const hasReturns = text.includes('\r');
    const pieces = text.split(ending);
    const { lines } = this;
    for (let start = 0, number = 1; start < text.length; number++) {
      const piece = pieces[number - 1] ?? '';
      const isLast = number === pieces.length;
      const next = isLast ? text.length : start + piece.length + 1;
      const content = hasReturns && !isLast && piece.endsWith('\r') ? piece.slice(0, -1) : piece;
      const kind = start < bodyStart ? 'frontmatter' : 'prose';
      lines.push({
        text: content,
        start,
        end: start + content.length,
        next,
        number,
        kind,
        prose: start < bodyStart ? '' : content,
      });
      start = next;
    }
    if (!isPlain) this.classify();
    for (const line of this.linesWith('#')) {
      const heading = readHeading(line);
      if (heading) this.headings.push(heading);
    }
  }

  /** A fence or comment that never closes is ordinary text: it must not hide the rest of the file. */
  private classify(): void {
    const hasFences = this.text.includes('```') || this.text.includes('~~~');
    const lastCommentEnd = this.text.lastIndexOf('-->');
    let commentEnd = 0;
    this.lines.forEach((line, index) => {
      if (line.kind !== 'prose' || !line.text) return;
      const fence = hasFences && commentEnd <= line.start && FENCE_OPENING.exec(line.text)?.[1];
      if (fence && !this.unclosedFences.has(fence) && this.markFence(index, fence)) return;
      if (commentEnd > line.start) line.prose = line.text.slice(commentEnd - line.start).padStart(line.text.length);
      const { prose, start } = line;
      if (start > lastCommentEnd || !prose.includes('<!--')) return;
      const inCode = codeSpanTest(prose);
      let shown = '';
      for (let at = prose.indexOf('<!--'); at >= 0; at = prose.indexOf('<!--', Math.max(at + 4, shown.length))) {
        if (inCode(at, shown.length) || start + at > lastCommentEnd) continue;
        commentEnd = this.text.indexOf('-->', start + at) + 3;
        shown += prose.slice(shown.length, at) + ' '.repeat(Math.min(commentEnd - start, prose.length) - at);
      }
      line.prose = shown + prose.slice(shown.length);
    });
  }

  private markFence(opening: number, fence: string): boolean {
    for (let index = opening + 1; index < this.lines.length; index++) {
      // Plans often close a fence and the tag around it on one line.
      const closing = /^[\s>]*(`{3,}|~{3,})\s*(<\/[\w-]+>.*)?$/.exec(this.lines[index]?.text ?? '');
      if (!closing?.[1]?.startsWith(fence)) continue;
      const fenced = this.lines.slice(opening, index + 1);
      if (leavesItsElement(fenced)) return false;
      for (const line of fenced) {
        line.kind = 'fence';
        line.prose = '';
      }
      const last = this.lines[index];
      if (last && closing[2]) last.prose = closing[2].padStart(last.text.length);
      return true;
    }
    this.unclosedFences.add(fence);
    return false;
  }

  /** The lines whose prose has a string. */
  linesWith(part: string): Line[] {
    const found: Line[] = [];
    let index = 0;
    for (let at = this.text.indexOf(part); at >= 0; at = this.text.indexOf(part, this.lines[index]?.next)) {
      while ((this.lines[index]?.next ?? Infinity) <= at) index++;
      const line = this.lines[index];
      if (line?.prose.includes(part)) found.push(line);
    }
    return found;
  }

  /** The line that holds an offset. */
  lineAt(offset: number): Line | undefined {
    return this.lines[this.indexAt(offset)];
  }

  private indexAt(offset: number): number {
    return Math.max(0, firstFrom(this.lines, ({ start }) => start > offset) - 1);
  }

  /** The lines that a span touches. */
  linesIn({ start, end }: Span): Line[] {
    return start < end ? this.lines.slice(this.indexAt(start), this.indexAt(end - 1) + 1) : [];
  }

  /** A span's text, trimmed, with `\n` line ends. */
  slice({ start, end }: Span): string {
    return withLineFeeds(this.text.slice(start, end)).trim();
  }

  heading(title: RegExp): Heading | undefined {
    return this.headings.find((heading) => title.test(heading.title));
  }

  /** What follows a heading, up to the next one of the same or a higher level. */
  section(heading: Heading): Span {
    let next = firstFrom(this.headings, ({ line }) => line.start > heading.line.start);
    while ((this.headings[next]?.level ?? 0) > heading.level) next++;
    return { start: heading.line.next, end: this.headings[next]?.line.start ?? this.text.length };
  }

  /** The next heading of any level. */
  headingAfter(heading: Heading): Heading | undefined {
    return this.headings[firstFrom(this.headings, ({ line }) => line.start > heading.line.start)];
  }

  /** Elements whose name fits a regex source. One left open ends at the next of its name; only `<details>` nests. */
  elements(name: string, within: Span = { start: 0, end: this.text.length }): Element[] {
    if (!this.text.includes('<', within.start)) return [];
    const tag = new RegExp(`<(/?)(?:${name})(\\s[^<>]*)?>`, 'gi');
    const found: Element[] = [];
    const open: Element[] = [];
    for (const line of this.linesIn(within)) {
      if (!line.prose.includes('<')) continue;
      const inCode = codeSpanTest(line.prose);
      for (const match of line.prose.matchAll(tag)) {
        const start = line.start + match.index;
        const end = start + match[0].length;
        if (start < within.start || end > within.end || inCode(match.index)) continue;
        const ended = match[1] || name !== 'details' ? open.pop() : undefined;
        if (ended) {
          ended.inner.end = start;
          ended.closed = match[1] === '/';
          ended.end = ended.closed ? end : start;
        }
        if (match[1] || match[0].endsWith('/>')) continue;
        const inner = { start: end, end: within.end };
        const element = { start, end: within.end, inner, attributes: match[2] ?? '', closed: false };
        open.push(element);
        found.push(element);
      }
    }
    return found;
  }

  /** The outermost list items in a span. */
  listItems(span: Span): ListItem[] {
    const items: ListItem[] = [];
    let open: ListItem | undefined;
    for (const line of this.linesIn(span)) {
      const indent = indentOf(line.kind === 'fence' ? line.text : line.prose);
      if (indent < 0) continue;
      if (open && indent > indentOf(open.lines[0].prose)) {
        open.lines.push(line);
        continue;
      }
      open = listItem(line);
      if (open) items.push(open);
    }
    return items;
  }
}

/** Reads one line as the start of a list item. */
export function listItem(line: Line): ListItem | undefined {
  const { prose } = line;
  const indent = skipSpace(prose, 0);
  const marker = skip(prose, indent, DIGITS);
  const content = isAt(prose, marker, marker > indent ? '.)' : '-*+') ? skipSpace(prose, marker + 1) : 0;
  if (content <= marker + 1) return undefined;
  const boxed = prose[content] === '[' && prose[content + 2] === ']' && !prose.charAt(content + 3).trim();
  const start = line.start + content + 1;
  return {
    lines: [line],
    text: prose.slice(boxed ? content + 3 : content).trim(),
    box: boxed ? { mark: prose.charAt(content + 1), start, end: start + 1 } : undefined,
  };
}

/** An item with its wrapped lines, as one line. */
export const itemText = ({ text, lines }: ListItem): string =>
  [text, ...lines.slice(1).map((line) => line.prose.trim())].filter(Boolean).join(' ');

export function attribute({ attributes }: Element, name: string): string | undefined {
  const match = new RegExp(`\\s${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)'|(\\S+))`, 'i').exec(attributes);
  return match?.[1] ?? match?.[2] ?? match?.[3];
}

export const contains = (span: Span, offset: number): boolean => offset >= span.start && offset < span.end;
