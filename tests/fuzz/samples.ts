import { CONTEXT, plan, REQUIREMENTS, ROADMAP, STATE } from '../support/fixtures.ts';
import { ferryRoadmap } from '../support/roadmaps.ts';
import { OLDER_STATE } from '../support/states.ts';
import { example } from '../support/toolshed.ts';

const UAT = `---
status: testing
updated: 2026-03-01
---

## Current Test

number: 2

## Tests

### 1. A link opens
expected: The list is shown
result: pass

### 2. A link is revoked
expected: |
  Nothing is shown
result: [pending]

## Summary

total: 2
passed: 1

## Gaps

- truth: "A link opens"
  status: failed
  test: 1
`;

const FOLDED = ROADMAP.replace(
  '### Phase 1',
  '<details>\n<summary>✅ v0.9 Start - SHIPPED</summary>\n\n### Phase 1',
).replace('### Phase 2', '</details>\n\n<!-- next -->\n### Phase 2');

const ANCHORED =
  '---\na: &one [1, "two", {b: c}]\nd: *one\nstatus: open # why\ne: |\n  text\nf:\n  - g: h\n    i: j\n---\n';

/** Made-up planning files, by kind. */
export const SAMPLES = {
  state: [STATE, OLDER_STATE],
  roadmap: [ROADMAP, FOLDED, ferryRoadmap(), example('roadmap')],
  requirements: [REQUIREMENTS, example('requirements')],
  context: [CONTEXT],
  plan: [plan({ body: '```js\nconst a = `b`;\n```\n' }), ANCHORED],
  uat: [UAT],
  report: ['summary', 'verification', 'review', 'security', 'milestone-audit'].map(example),
};

export const EVERY_SAMPLE = Object.values(SAMPLES).flat();
