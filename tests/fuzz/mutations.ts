import fc from 'fast-check';

/** Pieces that mean something to one of the parsers. */
const TOKENS = [
  ...['\n', '\n\n', '\r', '\r\n', ' ', '\t', '    ', '\0', '\xa0', '\u2028', 'é', 'İ', '🚧', '—', '$&', '$1'],
  ...[
    '---\n',
    '...\n',
    '```\n',
    '~~~\n',
    '`',
    '<!--',
    '-->',
    '<details>',
    '</details>',
    '<summary>',
    '<task>',
    '</task>',
  ],
  ...['<decisions>', '</decisions>', '# ', '## ', '### Phase 2: ', '- ', '- [ ] ', '- [x] ', '1. ', '> ', '**', '~~'],
  ...[
    '|',
    '|---|',
    '\\|',
    ': ',
    ':',
    '[',
    ']',
    '{',
    '}',
    '(',
    ')',
    '"',
    "'",
    '\\',
    ',',
    '&a ',
    '*a',
    '!!',
    '? ',
    '/*',
    '//',
  ],
  ...['0', '-1', '2.1', '999.1', '1e999', '9'.repeat(25), 'Phase 2', 'Phases 1-99999999', 'SHARE-01', 'D-01', 'v1.0'],
  ...['__proto__', 'constructor', 'toString', 'null', '<<<<<<< ours\n', '=======\n', '>>>>>>> theirs\n'],
];

const token = fc.constantFrom(...TOKENS);
const place = fc.noBias(fc.nat(100_000));

/** Each takes a list of characters or of lines, two places in it and a token. */
const CHANGES = {
  insert: (parts, at, _, piece) => parts.toSpliced(at, 0, piece),
  replace: (parts, at, _, piece) => parts.toSpliced(at, 1, piece),
  drop: (parts, at, other) => parts.toSpliced(at, 1 + (other % 4)),
  copy: (parts, at, other) => parts.toSpliced(at, 0, ...parts.slice(other, other + 1 + (at % 5))),
  cut: (parts, at, other) => (other % 3 ? parts : parts.slice(0, at)),
};

const UNITS = {
  character: (text) => [...text],
  word: (text) => text.split(/\b/),
  line: (text) => text.split(/(?<=\n)/),
};

const keyOf = (table) => fc.constantFrom(...Object.keys(table));

export const mutations = fc.array(fc.tuple(keyOf(CHANGES), keyOf(UNITS), place, place, token), { maxLength: 8 });

export const mutate = (text, steps) =>
  steps.reduce((current, [change, unit, at, other, piece]) => {
    const parts = UNITS[unit](current);
    return CHANGES[change](parts, at % (parts.length + 1), other % (parts.length + 1), piece).join('');
  }, text);

export const LINE_ENDS = {
  LF: (text) => text,
  CRLF: (text) => text.replace(/\r?\n/g, '\r\n'),
  CR: (text) => text.replace(/\r?\n/g, '\r'),
  mixed: (text) => text.replace(/\n/g, (end, at) => (at % 3 ? end : '\r\n')),
};

/** One of the samples, damaged, with line ends of any kind. */
export const damaged = (samples) =>
  fc
    .tuple(fc.constantFrom(...samples), mutations, keyOf(LINE_ENDS))
    .map(([text, steps, ends]) => LINE_ENDS[ends](mutate(text, steps)));

/** What a user might type as a value. */
export const typed = fc
  .array(fc.oneof(token, fc.constant('word')), { maxLength: 4 })
  .map((parts) => `a${parts.join('')}`);

const narrow = (text) => Buffer.from(text.replace(/[^\0-\xff]/gu, 'é'), 'latin1');
const wide = (text) => Buffer.from(text, 'utf16le');

/** How a file is saved: what it starts with, and the bytes of any piece of it. None uses the code under test. */
export const FORMS = {
  'UTF-8': { start: [], save: Buffer.from },
  'UTF-8 with a BOM': { start: [0xef, 0xbb, 0xbf], save: Buffer.from },
  'UTF-8 with stray bytes': { start: [0xef, 0xbb, 0xbf], save: narrow },
  'UTF-16LE': { start: [0xff, 0xfe], save: wide },
  'UTF-16BE': { start: [0xfe, 0xff], save: (text) => wide(text).swap16() },
  'Windows-1252': { start: [], save: narrow },
};

export const form = keyOf(FORMS);

export const saved = (text, name) => Buffer.concat([Buffer.from(FORMS[name].start), FORMS[name].save(text)]);
