// Fitting text to a terminal, where a character takes one cell or two.

const WIDE =
  /\p{Emoji_Presentation}|\ufe0f|[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;

/** What a reader sees as one character each. ASCII is spared the segmenter, which is slow to start. */
const graphemes = (text: string): string[] =>
  /^[ -~·…—█░]*$/.test(text) ? [...text] : Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);

export const cellsOf = (text: string): number =>
  graphemes(text).reduce((sum, each) => sum + (WIDE.test(each) ? 2 : 1), 0);

/** One line of text as lines of at most `width` cells. A word is broken only if it is longer than that. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  let line = '';
  const put = (gap: string, piece: string): void => {
    if (line && cellsOf(line + gap + piece) > width) {
      lines.push(line);
      line = piece;
    } else line += (line && gap) + piece;
  };
  for (const word of text.split(' ')) {
    const pieces = cellsOf(word) > width ? graphemes(word) : [word];
    for (const [at, piece] of pieces.entries()) put(at ? '' : ' ', piece);
  }
  return [...lines, line];
}
