import { appendBlock, applyEdits, insert, replace, type Span } from './edits.ts';
import { indentOf } from './lines.ts';
import { type Heading, itemText, type Line, Markdown } from './markdown.ts';
import { oneLine } from './safe-text.ts';

/** What an empty list holds. */
export const isPlaceholder = (text: string): boolean =>
  /^[-*_(\s]*(?:none(?: (?:yet|currently|so far|at this time|identified|recorded))?|n\/a|no \w+ yet)[.*_)\s]*$/i.test(
    text,
  );

/** Text for one line of a document. It opens no fence or comment that could swallow the lines after it. */
export const inline = (text: string): string =>
  oneLine(text)
    .replace(/<!--(?!.*-->)/g, '&lt;!--')
    .replace(/^(?=```|~~~)/, '\\');

/** What follows a heading, up to the next heading of any level. */
export function ownSpan(markdown: Markdown, heading: Heading): Span {
  const next = markdown.headingAfter(heading);
  return { start: heading.line.next, end: next?.line.start ?? markdown.text.length };
}

/** The last line of a span that is neither blank nor a rule. */
export const lastContentLine = (markdown: Markdown, span: Span): Line | undefined =>
  markdown.linesIn(span).findLast((line) => line.text.trim() && !/^-{3,}\s*$/.test(line.text));

/** Adds a bullet after the last one in the section's own text (or in `within`), or in place of a `None yet.`. */
export function appendBullet(
  markdown: Markdown,
  heading: Heading,
  text: string,
  within = ownSpan(markdown, heading),
): string {
  const placeholder = markdown.linesIn(within).find((line) => indentOf(line.prose) === 0 && isPlaceholder(line.prose));
  if (placeholder) {
    const words = { start: placeholder.start, end: placeholder.start + placeholder.prose.trimEnd().length };
    return applyEdits(markdown.text, [replace(words, `- ${text}`)]);
  }
  const lastItem = markdown.listItems(within).at(-1);
  if (!lastItem) {
    const after = lastContentLine(markdown, within) ?? heading.line;
    return applyEdits(markdown.text, [insert(after.end, `\n\n- ${text}`)]);
  }
  const [first] = lastItem.lines;
  const marker = /^\s*[-*+] /.exec(first.text)?.[0] ?? '- ';
  return applyEdits(markdown.text, [insert((lastItem.lines.at(-1) ?? first).end, `\n${marker}${text}`)]);
}

/** Adds a section as the last part of `parent` or, with no parent, at the end of the document. */
export function addSection(markdown: Markdown, parent: Heading | undefined, title: string, content: string): string {
  const block = `${'#'.repeat(parent ? parent.level + 1 : 2)} ${title}\n\n${content}`;
  const after = parent && (lastContentLine(markdown, markdown.section(parent)) ?? parent.line);
  return applyEdits(markdown.text, [after ? insert(after.end, `\n\n${block}`) : appendBlock(markdown.text, block)]);
}

export const bulletsUnder = (markdown: Markdown, heading: Heading): string[] =>
  markdown
    .listItems(markdown.section(heading))
    .map(itemText)
    .filter((text) => !isPlaceholder(text));

/** What lies between the first pair of our markers. A marker that has lost its partner is ordinary text. */
export function markedBlock(text: string, name: string): Span | undefined {
  const marker = new RegExp(`^\\s*<!-- GSD:${name}-(start|end)(?: .*)? -->\\s*$`);
  let start: number | undefined;
  for (const line of new Markdown(text).lines) {
    const edge = line.kind === 'prose' ? marker.exec(line.text)?.[1] : undefined;
    if (edge === 'start') start = line.next;
    else if (edge && start !== undefined) return { start, end: line.start };
  }
  return undefined;
}

/** Replaces what is between our markers, or appends the block. Text outside the markers is the user's. */
export function setMarkedBlock(text: string, name: string, content: string): string {
  const block = markedBlock(text, name);
  if (block) return applyEdits(text, [replace(block, `${content}\n`)]);
  return applyEdits(text, [appendBlock(text, `<!-- GSD:${name}-start -->\n${content}\n<!-- GSD:${name}-end -->`)]);
}
