import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

const CHUNK_BYTES = 64 * 1024;
const MAX_LINE_BYTES = 1024 * 1024;

/** The lines of a UTF-8 file of any size, holding one at a time. A line of over 1 MB is passed over, as undefined. */
export function* streamLines(path: string): Generator<string | undefined> {
  const descriptor = openSync(path, 'r');
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  const line = Buffer.allocUnsafe(MAX_LINE_BYTES);
  let length = 0;
  const take = (): string | undefined => {
    const text = length > MAX_LINE_BYTES ? undefined : line.toString('utf8', 0, length).replace(/^\ufeff/, '');
    length = 0;
    return text;
  };
  try {
    for (let size = readSync(descriptor, chunk); size > 0; size = readSync(descriptor, chunk)) {
      const filled = chunk.subarray(0, size);
      for (let start = 0; start < size; ) {
        const found = filled.indexOf(0x0a, start);
        const end = found < 0 ? size : found;
        if (length < MAX_LINE_BYTES) filled.copy(line, length, start, end);
        length += end - start;
        start = end + 1;
        if (found >= 0) yield take();
      }
    }
    if (length) yield take();
  } finally {
    closeSync(descriptor);
  }
}

export interface PlacedLine {
  /** Undefined for a line of over 1 MB. */
  text: string | undefined;
  /** Its first byte. */
  offset: number;
}

/** The same lines from the last to the first, or those that lie before a byte. It reads only as far as is asked. */
export function* linesFromEnd(path: string, before = Infinity): Generator<PlacedLine> {
  const descriptor = openSync(path, 'r');
  /** The start of this line has not been read yet. */
  let pieces: Buffer[] = [];
  let length = 0;
  const prepend = (piece: Buffer): void => {
    length += piece.length;
    pieces = length > MAX_LINE_BYTES ? [] : [piece, ...pieces];
  };
  const take = (offset: number): PlacedLine => {
    const text = length > MAX_LINE_BYTES ? undefined : Buffer.concat(pieces).toString();
    pieces = [];
    length = 0;
    return { text: offset ? text : text?.replace(/^\ufeff/, ''), offset };
  };
  try {
    const size = Math.min(before, fstatSync(descriptor).size);
    for (let position = size; position > 0; ) {
      const chunk = Buffer.alloc(Math.min(CHUNK_BYTES, position));
      position -= chunk.length;
      readSync(descriptor, chunk, 0, chunk.length, position);
      for (let end = chunk.length; end > 0; ) {
        const found = chunk.lastIndexOf(0x0a, end - 1);
        prepend(chunk.subarray(found + 1, end));
        if (found >= 0 && position + found + 1 < size) yield take(position + found + 1);
        end = found;
      }
    }
    if (size) yield take(0);
  } finally {
    closeSync(descriptor);
  }
}
