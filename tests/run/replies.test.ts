import assert from 'node:assert/strict';
import { test } from 'node:test';
import { questionIn, verdictIn } from '../../sdk/src/run/replies.ts';

test("a verdict is read from its line, or from the checker's heading", () => {
  for (const [reply, verdict, reason] of [
    ['Fine.\n\n**Verdict:** passed', 'passed'],
    ['`Verdict: failed`', 'failed'],
    ['## VERIFICATION PASSED\n\nAll there.', 'passed'],
    ['## ISSUES FOUND\n\n1. A blocker\n\nVerdict: passed', 'failed'],
    ['Verdict: omitted - no plans could be read', 'omitted', 'no plans could be read'],
    ['**Verdict: omitted.**', 'omitted'],
    ['I would say that the verdict: passed is fair', 'omitted'],
    ['', 'omitted'],
  ]) {
    const found = verdictIn(reply);
    assert.deepEqual([found.verdict, found.reason], [verdict, reason], reply);
  }
});

test('only a line that is marked as one is a question', () => {
  assert.equal(questionIn('Looked.\n\n**QUESTION:** A or B?\nA is cheaper.'), 'A or B?\nA is cheaper.');
  assert.equal(questionIn('## RESEARCH BLOCKED\n\nNo goal.'), '## RESEARCH BLOCKED\n\nNo goal.');
  for (const reply of ['Is that all?', 'No QUESTION: here', 'QUESTION:', 'QUESTION: none', '## Nothing is blocked'])
    assert.equal(questionIn(reply), undefined, reply);
});
