import type { Span } from './edits.ts';
import { findField, readFields } from './fields.ts';
import { Frontmatter } from './frontmatter.ts';
import { attribute, contains, type Element, Markdown } from './markdown.ts';
import { skip, WORD } from './scanning.ts';

export interface Task {
  name: string;
  type: string;
  isCheckpoint: boolean;
  /** A checkpoint that no setting puts off: a choice, an action, or a look marked `blocking-human`. */
  alwaysStops: boolean;
  tdd: boolean;
  line: number;
  /** The text of a child element, such as `action`. Undefined when it is absent or empty. */
  part(name: string): string | undefined;
}

export interface NumberedLine {
  number: number;
  text: string;
}

/** Titles and labels of what a plan says it will not do. */
const NOT_PROMISED =
  /^\W*(?:explicit(?:ly)?\W+)?(?:out\W+of\W+scope|not\W+in\W+(?:scope|this\W+(?:plan|phase))|non\W*goals?|deferred(?:\W+(?:ideas|items|decisions|work|to\b.*))?)(?:\s+(?:for|in)\s.*|\s*[(/&].*|\W*)$/i;

/** How far into a line a label can go, with its indent and marks. */
const LABEL_REACH = 100;

const mayExclude = (text: string): boolean => {
  const lower = text.toLowerCase();
  return (
    lower.includes('scope') ||
    lower.includes('goal') ||
    lower.includes('defer') ||
    (lower.includes('not') && lower.includes('this'))
  );
};

const isNotPromised = (label: string): boolean => mayExclude(label) && NOT_PROMISED.test(label);

/** A PLAN.md. Its tags are loose, not well-formed XML. */
export class Plan {
  readonly frontmatter: Frontmatter;
  private readonly text: string;
  private scanned: Markdown | undefined;

  constructor(text: string) {
    this.text = text;
    this.frontmatter = new Frontmatter(text);
  }

  get markdown(): Markdown {
    this.scanned ??= new Markdown(this.text);
    return this.scanned;
  }

  get wave(): number | undefined {
    const written = this.frontmatter.text('wave');
    return written && /^\d+$/.test(written) ? Number(written) : undefined;
  }

  get autonomous(): boolean {
    return !/^(?:false|no)$/i.test(this.frontmatter.text('autonomous') ?? '');
  }

  /** A frontmatter list that may also be written `a, b`. */
  items(key: string): string[] {
    const value = this.frontmatter.get(key);
    return typeof value === 'string'
      ? (this.frontmatter.text(key)?.split(/\s*,\s*/) ?? [])
      : this.frontmatter.list(key);
  }

  /** What the plan waits for: `depends_on` or, without that key, a `Depends on:` line above the tasks. */
  get dependsOn(): string[] | undefined {
    if (this.frontmatter.get('depends_on') !== undefined) return this.items('depends_on');
    const head = this.markdown.lines.slice(0, this.tasks[0]?.line);
    const written = findField(readFields(head), 'Depends on')?.value;
    return written ? written.split(/\s*,\s*(?![^(]*\))/) : undefined;
  }

  /** The first line of `<objective>`, or of the section with that title. */
  get objective(): string | undefined {
    return this.objectiveText().split('\n')[0] || this.frontmatter.text('objective');
  }

  /** The objective with the lines that it wraps onto, up to a blank one, a list or a label such as `Purpose:`. */
  get wholeObjective(): string | undefined {
    const [paragraph = ''] = this.objectiveText().split(/\n[ \t]*(?:\n|[-*] |\**[A-Z][a-z]+\**:)/);
    return (
      paragraph
        .split('\n')
        .map((line) => line.trim())
        .join(' ') || this.objective
    );
  }

  private objectiveText(): string {
    const heading = this.markdown.heading(/^(?:objective|goal)\b/i);
    const span = this.markdown.elements('objective')[0]?.inner ?? (heading && this.markdown.section(heading));
    return span ? this.markdown.slice(span) : '';
  }

  /** The `<task>` elements or, in a plan that has none, the `Task n` headings. */
  get tasks(): Task[] {
    const { markdown } = this;
    const elements = markdown.elements('task').filter((task) => task.attributes || task.closed);
    if (elements.length) return elements.map((element) => this.taskFromElement(element));
    return markdown.headings
      .filter(({ title }) => /^\W*task\s*\d/i.test(title))
      .map((heading) => ({
        name: heading.title,
        type: 'auto',
        isCheckpoint: false,
        alwaysStops: false,
        tdd: false,
        line: heading.line.number,
        part: (name) => (name === 'action' ? markdown.slice(markdown.section(heading)) || undefined : undefined),
      }));
  }

  private taskFromElement(element: Element): Task {
    const { markdown } = this;
    const options = markdown.elements('options', element.inner);
    const part = (name: string): string | undefined => {
      const children = markdown.elements(name, element.inner);
      const child = children.find(({ start }) => !options.some(({ inner }) => contains(inner, start)));
      return (child && markdown.slice(child.inner)) || undefined;
    };
    const type = attribute(element, 'type') ?? 'auto';
    const isCheckpoint = type.toLowerCase().startsWith('checkpoint');
    return {
      name: part('name') ?? attribute(element, 'name') ?? '',
      type,
      isCheckpoint,
      alwaysStops:
        isCheckpoint && (type !== 'checkpoint:human-verify' || attribute(element, 'gate') === 'blocking-human'),
      tdd: attribute(element, 'tdd') === 'true' || type === 'tdd',
      line: markdown.lineAt(element.start)?.number ?? 1,
      part,
    };
  }

  /** What the plan commits to: all of it but comments, fenced code, and out-of-scope or deferred sections. */
  promisedLines(): NumberedLine[] {
    const { markdown } = this;
    if (!mayExclude(this.text))
      return markdown.lines.map(({ number, kind, text, prose }) => ({
        number,
        text: kind === 'frontmatter' ? text : prose,
      }));
    const excluded = this.excludedSpans();
    let underExcludedKey = false;
    return markdown.lines.map((line) => {
      if (line.kind === 'frontmatter') {
        const key = line.text.slice(0, skip(line.text, 0, `${WORD}-`));
        if (key && line.text[key.length] === ':') underExcludedKey = isNotPromised(key.replaceAll('_', ' '));
        return { number: line.number, text: underExcludedKey ? '' : line.text };
      }
      let text = line.prose;
      for (const { start, end } of excluded.filter((span) => span.start < line.end && span.end > line.start)) {
        const from = Math.max(0, start - line.start);
        text =
          text.slice(0, from) + text.slice(from, end - line.start).replace(/./g, ' ') + text.slice(end - line.start);
      }
      return { number: line.number, text };
    });
  }

  private excludedSpans(): Span[] {
    const { markdown } = this;
    const spans: Span[] = markdown
      .elements('out[-_]of[-_]scope|not[-_]in[-_]scope|non[-_]?goals|deferred(?:[-_]\\w+)?')
      .filter((element) => element.closed);
    // A section inside `<objective>` ends with it, and one before `<tasks>` does not swallow them.
    const nextTag = (from: number, pattern: RegExp): number =>
      markdown.linesIn({ start: from, end: this.text.length }).find((line) => pattern.test(line.prose))?.start ??
      Infinity;
    for (const heading of markdown.headings.filter(({ title }) => isNotPromised(title))) {
      const { start, end } = markdown.section(heading);
      spans.push({ start: heading.line.start, end: Math.min(end, nextTag(start, /^\s*<\/?[\w-]+[\s>]/)) });
    }
    for (const line of markdown.lines.filter(({ prose }) => prose && mayExclude(prose.slice(0, LABEL_REACH)))) {
      const [, bullet, label = '', value] =
        /^\s*(?!\s)([-*]\s+(?!\s))?\*{0,4}([^:：<]{3,60}?)\*{0,4}[:：]\**\s*(\S)?/.exec(line.prose) ?? [];
      if (!isNotPromised(label)) continue;
      const following = markdown.linesIn({ start: line.next, end: this.text.length });
      const list = value ? following : following.slice(following.findIndex((next) => next.text.trim() !== ''));
      const belongs = bullet
        ? new RegExp(`^\\s{${bullet.length + line.prose.indexOf(bullet)},}[^\\s<]`)
        : /^\s*(?:[-*+]|\d+\.)\s/;
      const stop = list.find((next) => !belongs.test(next.prose));
      spans.push({ start: line.start, end: stop?.start ?? this.text.length });
    }
    return spans;
  }
}
