// Steps for reading a line by hand. A query's process lives too briefly for a regex to repay its compiling, so the
// readers that nearly every query goes through use these.

export const DIGITS = '0123456789';
export const CAPITALS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
export const LETTERS = `abcdefghijklmnopqrstuvwxyz${CAPITALS}`;
export const WORD = `${LETTERS}${DIGITS}_`;

/** Whether the character at an offset is one of those given. */
export const isAt = (text: string, at: number, characters: string): boolean => characters.includes(text[at] ?? '\0');

/** The end of the run of the given characters that starts at an offset. */
export function skip(text: string, from: number, characters: string): number {
  let at = from;
  while (characters.includes(text[at] ?? '\0')) at++;
  return at;
}

/** The first of the given characters from an offset, else the end of the text. */
export function skipUntil(text: string, from: number, characters: string): number {
  let at = from;
  while (at < text.length && !characters.includes(text[at] ?? '')) at++;
  return at;
}

export const skipSpace = (text: string, from: number): number => text.length - text.slice(from).trimStart().length;

/** The text from its first letter or digit on, in lower case. */
export const fromFirstWord = (text: string): string => text.slice(skipUntil(text, 0, WORD)).toLowerCase();

/** Whether the text starts with these words, and the last one ends there. */
export const startsWithWord = (text: string, word: string): boolean =>
  text.startsWith(word) && !isAt(text, word.length, WORD);

export function includesAny(text: string, characters: string): boolean {
  for (let at = 0; at < characters.length; at++) if (text.includes(characters.charAt(at))) return true;
  return false;
}

/** Where a bulleted line's text starts; -1 if it has no bullet. */
export function afterBullet(text: string): number {
  const indent = skipSpace(text, 0);
  const content = isAt(text, indent, '-*+') ? skipSpace(text, indent + 1) : 0;
  return content > indent + 1 ? content : -1;
}

/** The place of the first item that passes a test, where all after it pass too. The length if there is none. */
export function firstFrom<T>(items: readonly T[], passes: (item: T) => boolean): number {
  let low = 0;
  for (let high = items.length; low < high; ) {
    const middle = (low + high) >> 1;
    const item = items[middle];
    if (item !== undefined && passes(item)) high = middle;
    else low = middle + 1;
  }
  return low;
}
