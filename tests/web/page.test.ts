import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { Markdown } from '../../sdk/src/documents/markdown.ts';
import { splitToken } from '../../web/api/token.ts';
import { layOut } from '../../web/graph/layout.ts';
import { destination } from '../../web/markdown/links.ts';
import { partsOf } from '../../web/markdown/sections.ts';
import { fileLink, parseRoute } from '../../web/route.ts';
import { DIST } from '../support/sandbox.ts';

test('the page is under 150 KB gzipped', () => {
  const sizes = ['html', 'js', 'css'].map((type) => gzipSync(readFileSync(join(DIST, `lib/web.${type}`))).length);
  assert.ok(sizes.reduce((a, b) => a + b) < 150_000, sizes.join(' + '));
});

test('a token is taken from anywhere in a fragment, and the rest is kept', () => {
  const cases = {
    '#token=a%2Bb+c': ['a+b+c', ''],
    '#/files/x?token=t&line=3': ['t', '#/files/x?line=3'],
    '#/files/x?line=3&token=t': ['t', '#/files/x?line=3'],
    '#/files?q=token%3Dt': [undefined, '#/files?q=token%3Dt'],
  };
  for (const [fragment, [found, rest]] of Object.entries(cases))
    assert.deepEqual(splitToken(fragment), { found, rest });
});

test("any file's name survives its link", () => {
  const path = '.planning/ünï cöde/50% #1?&token=x.md';
  assert.equal(splitToken(fileLink(path, 7)).found, undefined);
  assert.deepEqual(parseRoute(fileLink(path, 7)), { view: 'files', path, params: { line: '7' } });
});

test('a link leads to the web or to a planning file, or nowhere', () => {
  const from = '.planning/phases/01-a/01-PLAN.md';
  const cases = {
    'http://127.0.0.1:1/a': 'http://127.0.0.1:1/a',
    '../../STATE.md#L12': '#/files/.planning/STATE.md?line=12',
    '.planning/my%20notes.md': '#/files/.planning/my%20notes.md',
    '#next-steps': `#/files/${from}?heading=next-steps`,
  };
  for (const [written, href] of Object.entries(cases)) assert.equal(destination(written, from)?.href, href);
  const refused = [
    'javascript:x',
    ' JaVa\tScript:x',
    'data:text/html,x',
    '//127.0.0.1',
    '\\\\127.0.0.1',
    '/api/run',
    '../../../src/a.ts',
    '../../../../.planning/a.md',
  ];
  for (const written of refused) assert.equal(destination(written, from), undefined, written);
});

test('paired tags are sections; HTML, strays, fenced tags and tags in a sentence are not', () => {
  const text = [
    '<task type="auto">',
    '  <verify><automated>npm test</automated></verify>',
    '  <action>Use <name> here',
    '    and here',
    '```',
    '<done>x</done>',
    '```',
    '  </action>',
    '</task>',
    '<script>x</script>',
    '</output>',
  ].join('\r\n');
  const shape = (part) =>
    part.parts ? [part.line, part.name, ...part.parts.map(shape)] : `${part.line}: ${part.text}`;
  assert.deepEqual(partsOf(new Markdown(text)).map(shape), [
    [
      1,
      'task',
      [2, 'verify', [2, 'automated', '2: npm test']],
      [3, 'action', '3: Use <name> here\nand here\n```\n<done>x</done>\n```'],
    ],
    '10: <script>x</script>\n</output>',
  ]);
});

test('a cycle, a loop and an edge to nowhere are laid out', () => {
  const nodes = ['constructor', 'b'].map((id) => ({ id, title: id, tone: 'idle', width: 100 }));
  const edges = ['constructor b', 'b constructor', 'b b', 'b gone'].map((pair) => ({
    from: pair.split(' ')[0],
    to: pair.split(' ')[1],
  }));
  const drawing = layOut({ direction: 'down', nodes, edges });
  assert.equal(new Set(drawing.nodes.map(({ y }) => y)).size, 2);
  assert.deepEqual(
    drawing.edges.map(({ path }) => /^M[\d. C-]+$/.test(path)),
    [true, true],
  );
});
