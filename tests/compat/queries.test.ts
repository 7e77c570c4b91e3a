import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { test } from 'node:test';
import { askOurs, recordedAnswer } from './ask.ts';
import { callsFor, subjectsOf } from './calls.ts';
import { copyOf, filesOf, projectsIn } from './copy.ts';
import { differences } from './differences.ts';
import { evidenceOf } from './evidence.ts';
import { judge, labelOf } from './rule.ts';
import { RULES } from './rules/index.ts';

const { GSD_CORPUS, GSD_COMPAT_ANSWERS, GSD_COMPAT_PARTIAL } = process.env;
const rules = judge(RULES);
const brief = (value) => String(JSON.stringify(value)).slice(0, 200);

/** Both tools' answers to each call, from the same files. */
async function answersOn(files, calls) {
  const copy = copyOf(files);
  const answered = [];
  for (const call of calls) {
    const theirs = recordedAnswer(copy, call, GSD_COMPAT_ANSWERS);
    answered.push({ call, theirs, ours: await askOurs(copy, call, theirs.at) });
    if (call.writes) copy.restore();
  }
  return answered;
}

for (const source of projectsIn(GSD_CORPUS)) {
  test(`${basename(source)}: every difference from 1.42.3 is explained`, async (t) => {
    const files = filesOf(source);
    const subjects = subjectsOf(files);
    const answered = await answersOn(files, callsFor(subjects));
    const compared = answered.filter(({ theirs, ours }) => 'value' in theirs && 'value' in ours).length;
    t.diagnostic(`${answered.length} calls, ${compared} answered by both`);
    assert.ok(compared * 2 > answered.length, 'most calls failed, so little was compared');

    const evidence = evidenceOf(files, subjects);
    const ourAnswerTo = (query) => answered.find(({ call }) => call.query === query)?.ours.value;
    const inHand = ourAnswerTo('roadmap.analyze') ?? { phases: [] };
    const unexplained = answered.flatMap(({ call, theirs, ours }) => {
      const scene = { ...evidence, inHand, ourAnswerTo, call, answers: { theirs: theirs.value, ours: ours.value } };
      return differences(theirs, ours)
        .filter((difference) => !rules.explains(difference, scene))
        .map(
          (each) => `${call.dialect} ${call.query} ${labelOf(each)}: ${brief(each.theirs)}, ours ${brief(each.ours)}`,
        );
    });
    assert.deepEqual(unexplained, []);
  });
}

test('every query and key of every rule was needed', {
  skip: GSD_COMPAT_PARTIAL && 'GSD_COMPAT_PARTIAL is set',
}, () => {
  assert.deepEqual(rules.unused(), []);
});
