import { appendBlock, applyEdits, type Edit, endOfTextBefore, insert } from './edits.ts';
import { contains, itemText, Markdown } from './markdown.ts';

/** An edit that adds lines as the last thing in an element, or in the part of it that ends at `end`. */
function addBefore(text: string, end: number, lines: string): Edit {
  const at = endOfTextBefore(text, end);
  const afterBullet = /^\s*[-*+] /.test(text.slice(text.lastIndexOf('\n', at - 1) + 1, at)) && lines.startsWith('- ');
  return insert(at, `${afterBullet ? '\n' : '\n\n'}${lines}${/[\r\n]/.test(text.slice(at, end)) ? '' : '\n'}`);
}

const bullets = (items: readonly string[]): string => items.map((item) => `- ${item}`).join('\n');

function unlisted(markdown: Markdown, tag: string, items: readonly string[]): string[] {
  const known = markdown.elements(tag).flatMap(({ inner }) => markdown.listItems(inner).map(itemText));
  return [...new Set(items)].filter((item) => !known.includes(item));
}

/** Adds bullets to one of CONTEXT.md's elements, creating it if need be. One that it has is not repeated. */
export function addToElement(text: string, tag: string, title: string, items: readonly string[]): string {
  const markdown = new Markdown(text);
  const added = bullets(unlisted(markdown, tag, items));
  if (!added) return text;
  const element = markdown.elements(tag).at(-1);
  const edit = element
    ? addBefore(text, element.inner.end, added)
    : appendBlock(text, `<${tag}>\n## ${title}\n\n${added}\n</${tag}>`);
  return applyEdits(text, [edit]);
}

/** Adds bullets under the discretion heading of the last `<decisions>` block. */
export function addDiscretion(text: string, items: readonly string[]): string {
  const markdown = new Markdown(text);
  const added = bullets(unlisted(markdown, 'decisions', items));
  if (!added) return text;
  const block = markdown.elements('decisions').at(-1)?.inner;
  const section = `### Claude's Discretion\n\n${added}`;
  if (!block) return applyEdits(text, [appendBlock(text, `<decisions>\n${section}\n</decisions>`)]);
  const heading = markdown.headings.find(({ title, line }) => contains(block, line.start) && /discretion/i.test(title));
  const end = Math.min(heading ? markdown.section(heading).end : block.end, block.end);
  return applyEdits(text, [addBefore(text, end, heading ? added : section)]);
}
