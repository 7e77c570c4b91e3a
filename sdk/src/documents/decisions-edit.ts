import { readDecisions } from './decisions.ts';
import { appendBlock, applyEdits, endOfTextBefore, insert } from './edits.ts';
import { contains, Markdown } from './markdown.ts';

/** Adds a decision under a category of the last `<decisions>` block, with the next free id. One already there is kept. */
export function addDecision(text: string, decision: string, category: string): { text: string; id: string } {
  const { decisions } = readDecisions(text);
  const same = decisions.find((known) => known.trackable && known.text === decision);
  if (same) return { text, id: same.id };
  const highest = Math.max(0, ...decisions.map(({ id }) => Number(/^D-?(\d+)(?![\d.]*-)/.exec(id)?.[1] ?? 0)));
  const id = `D-${String(highest + 1).padStart(2, '0')}`;
  const bullet = `- **${id}:** ${decision}`;

  const markdown = new Markdown(text);
  const block = markdown.elements('decisions').at(-1)?.inner;
  if (!block)
    return {
      id,
      text: applyEdits(text, [appendBlock(text, `<decisions>\n### ${category}\n\n${bullet}\n</decisions>`)]),
    };
  const heading = markdown.headings.find(
    ({ title, line }) => contains(block, line.start) && title.toLowerCase() === category.toLowerCase(),
  );
  const end = heading ? Math.min(markdown.section(heading).end, block.end) : block.end;
  const at = endOfTextBefore(text, end);
  const closesOnThisLine = !/[\r\n]/.test(text.slice(at, end));
  const added = `${heading ? '\n' : `\n\n### ${category}\n\n`}${bullet}${closesOnThisLine ? '\n' : ''}`;
  return { id, text: applyEdits(text, [insert(at, added)]) };
}
