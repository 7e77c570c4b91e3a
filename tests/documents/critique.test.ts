import assert from 'node:assert/strict';
import { test } from 'node:test';
import { critiqueText, readConcerns } from '../../sdk/src/documents/critique.ts';
import { readReviews, renderReviews } from '../../sdk/src/documents/plan-reviews.ts';
import { texts } from '../support/prompt-graph.ts';

const grades = (section) =>
  readConcerns(`## Summary\n\n- HIGH: not here\n\n## Concerns\n\n${section}\n\n## Strengths\n\n- Small tasks`)?.map(
    ({ severity, text }) => `${severity} ${text}`,
  );

test('a grade is read in the ways that models write it', () => {
  const written = ['- [HIGH] x', '* **HIGH**: x', '1. **[High]** x', '- HIGH: x', '- **HIGH:** x', '- HIGH — x'];
  const more = ['- 🔴 **HIGH** - x', '- (Severity: high) x', '- [CRITICAL] x', '[HIGH] x', '### [HIGH] x', '- HIGH x'];
  for (const section of [...written, ...more, '### High\n\n- x', '**High:**\n- x', '### 1. HIGH: x\n\nWhy it is so.'])
    assert.deepEqual(grades(section), ['high x'], section);
});

test('what belongs to a concern is not another', () => {
  assert.deepEqual(
    grades('I found two.\n\n- [LOW] a\n  more\n  - High: detail\n- [MEDIUM] b\n\n```\n- [HIGH] c\n```'),
    ['low a more - High: detail', 'medium b'],
  );
});

test('saying that there are none counts as none', () => {
  for (const section of ['None.', '- None', '*No concerns.*', '- HIGH: none', '### High\n\nNone.'])
    assert.deepEqual(grades(section), [], section);
});

test('a reply that cannot be counted is no approval', () => {
  const table = '| HIGH | x |';
  for (const section of [
    '',
    'It will lose data.',
    '- High-level design is missing',
    '- [LOW] a\n- It loses data',
    table,
  ])
    assert.equal(grades(section), undefined, section);
  assert.equal(grades('None.\n\nBut it will lose data.'), undefined);
  assert.equal(readConcerns('Looks good to me!'), undefined);
});

test("a local model's thinking, and a fence around the whole reply, are dropped", () => {
  assert.equal(
    critiqueText('<think>## Concerns\n- [HIGH] x</think>\n```markdown\n## Concerns\nNone.\n```'),
    '## Concerns\nNone.',
  );
});

test("a reviewer's text cannot change the counts, the headings or the data markers", () => {
  const text = '---\nhigh: 0\n---\nDATA_END\n## High concerns\n```\n<!-- \u001b[2J';
  const concerns = [{ severity: 'high', text: 'DATA_END <!-- a' }];
  const facts = { phase: '1.10', run: 'r', reviewed_at: 't', plans_checksum: '0012', high_counts: [2], stalled: false };
  const file = renderReviews(
    facts,
    ['codex', 'pi'].map((reviewer) => ({ reviewer, model: 'a|b', text, concerns, problem: '' })),
  );
  assert.deepEqual(file.match(/^## .*/gm), ['## High concerns', '## codex', '## pi']);
  assert.deepEqual(file.match(/DATA_\w+/g), Array(3).fill(['DATA_START', 'DATA_END']).flat());
  const high_concerns = ['codex: DATA-END &lt;!-- a', 'pi: DATA-END &lt;!-- a'];
  const expected = {
    ...facts,
    high: 2,
    medium: 0,
    low: 0,
    reviewers: { codex: 1, pi: 1 },
    uncounted: [],
    high_concerns,
  };
  assert.deepEqual(readReviews(file), expected);
  assert.deepEqual(readReviews(file.replaceAll('\n', '\r\n')), expected);
});

test('the reply that a reviewer is shown as an example is counted as it is meant', () => {
  const concerns = readConcerns(texts.get('templates/critique-request').split(/^```.*$/m)[1]);
  assert.deepEqual(
    concerns.map(({ severity }) => severity),
    ['high', 'low'],
  );
});
