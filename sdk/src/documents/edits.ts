/** A half-open range of a document's text. */
export interface Span {
  start: number;
  end: number;
}

/** Replaces a span. Write `\n` in the text: it becomes the document's own line end. */
export interface Edit extends Span {
  text: string;
}

export const replace = ({ start, end }: Span, text: string): Edit => ({ start, end, text });

export const insert = (at: number, text: string): Edit => ({ start: at, end: at, text });

/** The line end in use at an offset, so that a file with mixed ones stays consistent line by line. */
export function lineEndAt(text: string, offset: number): string {
  const next = /\r\n|\n|\r/g;
  next.lastIndex = offset;
  return next.exec(text)?.[0] ?? /\r\n|\n|\r/.exec(text)?.[0] ?? '\n';
}

/** Applies edits that were all computed against `text`. Everything outside their spans is kept. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = '';
  let cursor = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < cursor) throw new Error(`Edits overlap at offset ${edit.start}`);
    result += text.slice(cursor, edit.start) + edit.text.replace(/\r?\n/g, lineEndAt(text, edit.start));
    cursor = edit.end;
  }
  return result + text.slice(cursor);
}

/** Adds a block at the end of a document, one blank line after what is there. */
export function appendBlock(text: string, block: string): Edit {
  const breaks = /[\r\n]*$/.exec(text.slice(-4))?.[0].match(/\r\n|\n|\r/g)?.length ?? 0;
  return insert(text.length, `${'\n'.repeat(text ? Math.max(0, 2 - breaks) : 0)}${block}\n`);
}

/** Where to add lines after the last text before `end`. Spaces that end that text's line stay on it. */
export function endOfTextBefore(text: string, end: number): number {
  const at = text.slice(0, end).trimEnd().length;
  const lineEnd = text.slice(at, end).search(/[\r\n]/);
  return lineEnd >= 0 ? at + lineEnd : end === text.length ? end : at;
}
