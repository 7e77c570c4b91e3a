import { type Json, valueAt } from '../../documents/json.ts';

// Reading a CLI's JSON lines. What is absent, or of another type, counts as empty.

/** A longer line holds a tool's output, such as an image. No model writes that much. */
const MAX_LINE_CHARACTERS = 8 * 1024 * 1024;

export function textAt(root: Json | undefined, ...path: string[]): string {
  const value = valueAt(root, path);
  return typeof value === 'string' ? value : '';
}

export function numberAt(root: Json | undefined, ...path: string[]): number {
  const value = valueAt(root, path);
  return typeof value === 'number' && value > 0 ? value : 0;
}

export function listAt(root: Json | undefined, ...path: string[]): Json[] {
  const value = valueAt(root, path);
  return Array.isArray(value) ? value : [];
}

/** The text parts of a message's `content`. */
export const textOfMessage = (message: Json | undefined): string =>
  listAt(message, 'content')
    .filter((part) => textAt(part, 'type') === 'text')
    .map((part) => textAt(part, 'text'))
    .join('\n')
    .trim();

/** Turns chunks into lines, holding one at a time. A line that is too long is passed over. */
export function lineSplitter(onLine: (line: string) => void): (chunk: string) => void {
  let unfinished: string | undefined = '';
  return (chunk) => {
    for (const [index, piece] of chunk.split('\n').entries()) {
      if (index > 0) {
        if (unfinished) onLine(unfinished);
        unfinished = '';
      }
      if (unfinished !== undefined)
        unfinished = unfinished.length + piece.length > MAX_LINE_CHARACTERS ? undefined : unfinished + piece;
    }
  };
}
