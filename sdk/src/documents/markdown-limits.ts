import { GsdError } from '../errors.ts';
import { Frontmatter } from './frontmatter.ts';
import { MAX_NESTING } from './json.ts';
import { indentOf } from './lines.ts';
import { type Line, Markdown } from './markdown.ts';
import { isAt, skip } from './scanning.ts';

/** Markers in a fence are an example. git's are seven characters long, unless an attribute asks for more. */
export function checkConflict(text: string): void {
  const { lines } = new Markdown(text);
  const start = lines.find((line) => line.kind !== 'fence' && /^<{7,} /.test(line.text));
  if (!start || !lines.slice(start.number).some((line) => /^>{7,} /.test(line.text))) return;
  throw new GsdError(
    'merge_conflict',
    `there is an unresolved merge conflict at line ${start.number}. Combine the two sides and delete the markers, or put a quoted conflict in a code fence.`,
  );
}

/** The limits are met while values are parsed, so this parses them all. */
export function checkFrontmatter(text: string): void {
  new Frontmatter(text).all();
}

/** The quote marks and bullets before a line's text. A line with no text is a rule. */
function markersOn({ prose }: Line): number {
  const end = skip(prose, 0, ' \t>-*+');
  let count = 0;
  for (let at = 0; at < end; at++) if (prose[at] === '>' || (isAt(prose, at, '-*+') && prose[at + 1] === ' ')) count++;
  return end < prose.length ? count : 0;
}

function tooDeep(line: Line | undefined): GsdError {
  return new GsdError(
    'limit_exceeded',
    `the Markdown at line ${line?.number} is nested over ${MAX_NESTING} levels deep. Flatten it.`,
  );
}

export function checkNesting(text: string): void {
  const markdown = new Markdown(text);
  const indents: number[] = [];
  for (const line of markdown.lines) {
    const markers = markersOn(line);
    if (!markers) continue;
    const indent = indentOf(line.prose);
    while ((indents.at(-1) ?? -1) >= indent) indents.pop();
    if (indents.length + markers > MAX_NESTING) throw tooDeep(line);
    indents.push(indent);
  }
  const ends: number[] = [];
  for (const { start, end } of markdown.elements('details')) {
    while ((ends.at(-1) ?? Infinity) <= start) ends.pop();
    if (ends.push(end) > MAX_NESTING) throw tooDeep(markdown.lineAt(start));
  }
}
