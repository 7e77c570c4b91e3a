import { letters } from '../evidence.ts';
import { rule } from '../rule.ts';

// Reading and writing STATE.md.

const WRITERS = 'state.add-blocker state.add-decision state.record-metric state.record-session state.update-progress';
const isEmpty = (value) => value === null || value.length === 0;
const FIELDS = [
  'Status',
  'Phase',
  'Plan',
  'Progress',
  'Current focus',
  'Last Activity',
  'Current Phase',
  'Current Plan',
];

export const STATE_RULES = [
  rule(
    'Mostly null on the standard layout',
    'state-snapshot',
    `current_phase current_phase_name current_plan total_phases total_plans_in_phase progress_percent blockers decisions
     last_activity_desc session.last_date session.stopped_at session.resume_file`,
    ({ theirs, ours }, scene) =>
      isEmpty(theirs) && [ours].flat().every((entry) => scene.says('/STATE.md', entry.summary ?? entry)),
  ),
  rule(
    'Mostly null on the standard layout',
    'state-snapshot',
    'last_activity',
    ({ theirs, ours, within }) => letters(theirs) === letters(ours + within.ours.last_activity_desc),
  ),
  rule(
    'Mostly null on the standard layout',
    'state-snapshot',
    'current_phase_name current_plan last_activity_desc',
    ({ key, theirs, ours }, { state }) => {
      const [, frontmatter, ...body] = state.split(/^---$/m);
      return (
        letters(frontmatter).includes(letters(key + theirs)) &&
        (ours === null ? theirs === 'null' : body.join().includes(ours))
      );
    },
  ),
  rule(
    'Mostly null on the standard layout',
    'stats',
    'last_activity',
    ({ theirs, ours }, scene) =>
      scene.says('/STATE.md', ours) && ours.slice(0, 10) === /\d{4}-\d\d-\d\d/.exec(theirs)[0],
  ),
  rule(
    '`last_updated` is the time',
    'state.json',
    'last_updated',
    ({ theirs, ours }, { state }) => theirs === '<now>' && state.includes(ours),
  ),
  rule(
    '`last_updated` is the time',
    'state.json',
    'status',
    ({ theirs, ours }) => theirs === 'complete' && ours === 'completed',
  ),
  rule(
    'an absent field gives',
    'state.get',
    'Status',
    ({ theirs, ours }, { state }) => state.includes(`status: ${theirs}`) && state.includes(`Status: ${ours}`),
  ),
  rule(
    'an absent field gives',
    'state.update',
    'updated missing:reason',
    (_, { state }) => /^status:/m.test(state) && !/^\**Status:/m.test(state),
  ),
  rule('when the section is missing', WRITERS, 'added recorded updated missing:reason', (_, { answers }) =>
    /not found|^No session/.test(answers.theirs.reason),
  ),
  rule(
    'when the section is missing',
    'tools:state.add-decision tools:state.record-metric',
    'created',
    ({ ours }, { call, state }) =>
      !ours && (call.query === 'state.add-decision' ? /^#+ Decisions/m : /^#+ Performance Metrics/m).test(state),
  ),
  rule(
    'when the section is missing',
    'state.record-session',
    'updated',
    ({ theirs, ours }, { state }) => ours.join() === [...theirs, 'Resume File'].join() && !/Resume file/i.test(state),
  ),
  rule('`updated` names fields', 'state.begin-phase state.planned-phase', 'updated', ({ ours }, scene) =>
    ours.length ? ours.every((name) => FIELDS.includes(name)) : !scene.isUneven(scene.subjects.phase),
  ),
  rule(
    'Always succeeds',
    'state.planned-phase',
    '(gate_failed)',
    (_, { ourAnswerTo }) => !ourAnswerTo('check.decision-coverage-plan').passed,
  ),
  rule('Needs a Progress line', 'state.update-progress', 'bar', ({ ours, within }) => {
    const { percent } = within.ours;
    const full = Math.min(Math.round(percent / 10), percent < 100 ? 9 : 10);
    return ours === `[${'█'.repeat(full)}${'░'.repeat(10 - full)}] ${percent}%`;
  }),
  rule(
    'Checks nothing on the standard layout',
    'state.validate',
    'valid warnings',
    (_, { answers, state }) =>
      answers.theirs.valid && !state.includes('Current Phase:') && Object.keys(answers.ours.drift).length > 0,
  ),
];
