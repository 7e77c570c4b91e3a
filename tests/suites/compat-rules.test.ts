import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { differences } from '../compat/differences.ts';
import { judge, labelOf, rule } from '../compat/rule.ts';
import { RULES } from '../compat/rules/index.ts';
import { REPO } from '../support/sandbox.ts';

// The parts of the compatibility suite that need neither 1.42.3 nor real projects.

const between = (theirs, ours) => differences({ value: theirs }, { value: ours });
const labels = (theirs, ours) => between(theirs, ours).map(labelOf);

test('each rule is tied to one row of docs/compatibility.md', () => {
  const rows = readFileSync(join(REPO, 'docs/compatibility.md'), 'utf8')
    .split('\n')
    .filter((line) => line.startsWith('|'));
  const loose = RULES.map(({ row }) => row).filter((words) => rows.filter((row) => row.includes(words)).length !== 1);
  assert.deepEqual([...new Set(loose)], []);
});

test('a lost key, another type and another value are found at any depth, and an added key is not', () => {
  const theirs = { a: { list: [{ id: '1', lost: 1, typed: 1, changed: 1, emptied: 1 }] } };
  const ours = { added: 1, a: { list: [{ id: '0' }, { id: '1', typed: '1', changed: 2, emptied: null, added: 1 }] } };
  assert.deepEqual(labels(theirs, ours), [
    'a.list',
    'missing:a.list[].lost',
    'type:a.list[].typed',
    'a.list[].changed',
    'a.list[].emptied',
  ]);
  assert.deepEqual(labels({ list: [{ x: 1, y: 1 }] }, { list: [{ x: '1' }, { x: '2' }] }), [
    'list',
    'type:list[].x',
    'missing:list[].y',
  ]);
  assert.deepEqual(labels({ list: ['1'] }, { list: [1] }), ['type:list']);
});

test('a failure of only one tool is a difference', () => {
  const failed = { failure: 'no', reason: 'not_found' };
  const pairs = [
    [failed, { value: 1 }],
    [{ value: 1 }, failed],
    [failed, failed],
  ];
  assert.deepEqual(
    pairs.map((pair) => differences(...pair).map(labelOf)),
    [['(theirs)'], ['(not_found)'], []],
  );
});

test('a rule explains only its query, dialect, key, kind and case, and its unused parts are named', () => {
  const rules = judge([rule('row', 'tools:one other', 'count spare', ({ ours }) => ours !== 3)]);
  const explains = (dialect, query, ours, key = 'count') =>
    rules.explains(between({ [key]: 1 }, { [key]: ours })[0], { call: { dialect, query } });
  assert.deepEqual(
    [
      explains('sdk', 'one', 2),
      explains('tools', 'two', 2),
      explains('tools', 'one', 2, 'size'),
      explains('tools', 'one', '1'),
      explains('tools', 'one', undefined),
      explains('tools', 'one', 3),
    ],
    Array(6).fill(false),
  );
  assert.equal(explains('tools', 'one', 2), true);
  assert.deepEqual(rules.unused(), ['row: other', 'row: spare']);
});
