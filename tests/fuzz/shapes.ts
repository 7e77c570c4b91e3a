/** Units that are repeated on one line. */
export const RUNS = [
  ...[
    ' ',
    '\t',
    '[',
    '*',
    '|',
    '<',
    '`',
    '(',
    '-',
    '#',
    '_',
    '~',
    ':',
    '>',
    '"',
    '\\',
    'a',
    '1',
    '✅',
    'A-',
    '1.',
    'a ',
  ],
  ...['[a](', '**a', '`a``', '`a` <task>', '<!--', '<!-- -->', '<task ', '| a ', 'Phase 2, ', 'SHARE-01, ', 'D-01 '],
];

/** Blocks that are repeated, each with its number. */
export const BLOCKS = [
  () => '\n',
  (n) => `key${n}: value\n`,
  (n) => `key${n}: [a*]\n`,
  (n) => `  key${n}: a: b\n`,
  (n) => `## Title ${n}\n`,
  (n) => `### Phase ${n}: Name\n**Goal**: Work\n`,
  (n) => `### ${n}. Test\nresult: pass\n`,
  (n) => `## v${n}.0 Name\n`,
  (n) => `- [ ] **Phase ${n}: Name**\n`,
  (n) => `- [ ] **REQ-${n}**: Text\n`,
  (n) => `- **D-${n}:** Text\n`,
  (n) => `| ${n}. Name | 0/1 | Not started | - |\n`,
  (n) => `**Field ${n}:** value\n`,
  () => '**Out of scope:** this\n',
  () => '  wrapped\n',
  () => '```\n</task>\n',
  () => '```js\n',
  () => '<!--\n',
  () => '<task>\n',
  () => '<details><summary>v1.0</summary></details>\n',
  () => '<decisions>\n',
];

/** About `size` characters of a run or a block. */
export function filling(unit, size) {
  if (typeof unit === 'string') return unit.repeat(size / unit.length);
  return Array.from({ length: size / unit(1000).length }, (_, n) => unit(n + 1)).join('');
}

/** A sample with a filling in it, at a place from 0 to 1. A run starts at the edge of a word, and a block on a line. */
export function swollen(sample, unit, place, size) {
  const parts = sample.split(typeof unit === 'string' ? /\b|(?<=\n)/ : /(?<=\n)/);
  return parts.toSpliced(Math.floor(place * parts.length), 0, filling(unit, size)).join('');
}
