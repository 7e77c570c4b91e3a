import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkSoundness } from '../../sdk/src/documents/soundness.ts';
import { larder } from '../support/fixtures.ts';
import { project } from '../support/project.ts';

const CONFLICT = '<<<<<<< HEAD\nours\n=======\ntheirs\n>>>>>>> other\n';
const levels = (count, line) => Array.from({ length: count }, (_, level) => `${line(level)}\n`).join('');

function reasonFor(text, path = 'a.md') {
  try {
    return checkSoundness(path, text);
  } catch (error) {
    return error.reason;
  }
}

test('an unsound file is refused with any line ends', () => {
  const cases = [
    ['merge_conflict', `# Title\n${CONFLICT}`],
    ['merge_conflict', `---\n${CONFLICT}---\n`],
    ['merge_conflict', CONFLICT.replace(/[<=>]{7}/g, '$&$&')],
    ['document_invalid', '---js\n{}\n---\n'],
    ['document_invalid', '\n--- JavaScript\n{}\n---\n'],
    ['limit_exceeded', `---\n${levels(60, (n) => `${' '.repeat(n)}a:`)}---\n`],
    ['limit_exceeded', `---\na:\n${'- '.repeat(60)}b\n---\n`],
    ['limit_exceeded', `---\na: ${'{a: '.repeat(60)}b${'}'.repeat(60)}\n---\n`],
    ['limit_exceeded', levels(101, (n) => `${'  '.repeat(n)}- item`)],
    ['limit_exceeded', `${'> '.repeat(101)}quote\n`],
    ['limit_exceeded', '<details>\n'.repeat(101)],
    ['limit_exceeded', '\n'.repeat(200_001)],
  ];
  for (const [reason, text] of cases)
    for (const end of ['\n', '\r\n', '\r'])
      assert.equal(reasonFor(text.replaceAll('\n', end)), reason, text.slice(0, 60));
});

test('what only looks unsound, or is just inside a limit, is let through', () => {
  for (const text of [
    `~~~\n${CONFLICT}~~~\n`,
    'Search for <<<<<<< and >>>>>>> in the file\n',
    '--- a/file.js\n+++ b/file.js\n',
    '---\na: &one [1]\nb: *one\nc: not: valid\n---\n',
    `${'>'.repeat(200)}\n${'- '.repeat(200)}\n`,
    levels(100, (n) => `${'  '.repeat(n)}- item`),
    '<details></details>\n'.repeat(500),
  ])
    assert.equal(reasonFor(text), undefined, text.slice(0, 60));
});

test('brackets count towards the depth of JSON only outside strings and comments', () => {
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
  const texts = [nested(100), nested(101), JSON.stringify(`"${nested(200)}`), `/* ${nested(200)} */ {}`];
  assert.deepEqual(
    texts.map((text) => reasonFor(text, 'a.json')),
    [undefined, 'limit_exceeded', undefined, undefined],
  );
});

test('no query writes a file that the next would refuse', async () => {
  const box = project(larder()).initGit();
  await box.fails('merge_conflict', 'quick.start', `Resolve this:\n${CONFLICT}`);
  assert.ok((await box.query('quick.start', `Resolve this:\n~~~\n${CONFLICT}~~~`)).request_path);
});

test('a file with a conflict can still be shown', async () => {
  const box = project(larder({ '.planning/STATE.md': CONFLICT }));
  assert.equal((await box.query('view.file', '.planning/STATE.md')).text, CONFLICT);
});
