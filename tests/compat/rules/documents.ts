import { letters } from '../evidence.ts';
import { rule } from '../rule.ts';

// Reading plans, summaries, decisions and the roadmap's text.

const same = (one, other) => letters(JSON.stringify(one)) === letters(JSON.stringify(other));
const planText = ({ files, subjects }) => files.text(subjects.plan);
const hasCheckpoint = (scene) => planText(scene).includes('type="checkpoint:');
const hasLooseTasks = (scene) => /<task[^>]* name="/.test(planText(scene)) || !planText(scene).includes('<name>');
const inSummaries = (scene, texts) => texts.every((text) => scene.says('SUMMARY.md', text));
const idsIn = (text) => text.match(/[A-Z][A-Z\d-]*-\d+/g) ?? [];

/** A list entry that was a map is written `key: value; key: value`, so its parts are looked for one by one. */
const partsOf = (entries) =>
  entries.flatMap((entry) => (entry.decision ?? entry.summary ?? entry).split(/[;,:] |[→—]/));

export const DOCUMENT_RULES = [
  rule(
    'Trailing comments stay',
    'frontmatter.get',
    'must_haves.*',
    ({ theirs, ours }) => JSON.stringify(theirs).includes('\\\\') && same(theirs, ours),
  ),
  rule(
    'Trailing comments stay',
    'history-digest',
    'phases.*.patterns',
    ({ theirs, ours }) =>
      theirs.length === ours.length && theirs.every((text, index) => text === ours[index] || text.includes('\\')),
  ),
  rule('Trailing comments stay', 'verify.artifacts', 'artifacts[].issues', ({ theirs, ours }) => same(theirs, ours)),
  rule(
    'Trailing comments stay',
    'tools:summary-extract',
    'type:tech_added',
    ({ theirs, ours }) => theirs.startsWith('[]  #') && !ours.length,
  ),
  rule(
    'a list of maps comes back as strings',
    'tools:frontmatter.get',
    'type:must_haves.*',
    ({ theirs, ours }) =>
      theirs.length === ours.length && theirs.every((line, index) => same(line, Object.entries(ours[index])[0])),
  ),
  rule(
    'Titles keep their YAML quotes',
    'list-todos init.todos',
    'todos[].title',
    ({ theirs, ours }) => theirs === `"${ours}"`,
  ),

  rule(
    'stops at the end of a line',
    'roadmap.analyze init.manager roadmap.get-phase',
    'goal phases[].goal phases[].depends_on success_criteria',
    ({ theirs, ours }, scene) =>
      String(ours).startsWith(String(theirs)) && [ours].flat().every((text) => scene.says('/ROADMAP.md', text)),
  ),
  rule(
    'stops at the end of a line',
    'roadmap.get-phase',
    'section',
    ({ theirs, ours }) => theirs.startsWith(ours) && /^\s*(#{1,3} |<\/details>)/.test(theirs.slice(ours.length)),
  ),
  rule(
    "is the roadmap's line as written | Ids only, less",
    'init.plan-phase init.execute-phase',
    'phase_req_ids',
    ({ theirs, ours }, scene) =>
      ours !== null &&
      idsIn(ours).join(', ') === ours &&
      idsIn(ours).every((id) => (theirs ?? scene.files.text(`${scene.subjects.base}/REQUIREMENTS.md`)).includes(id)),
  ),

  rule(
    '`key_files` is',
    'sdk:summary-extract',
    'key_files type:key_files[] missing:key_files[].created missing:key_files[].modified',
    (_, { answers }) => {
      const { key_files, key_files_by_kind } = answers.ours;
      return (
        key_files_by_kind &&
        Object.values(key_files_by_kind)
          .flat()
          .every((path) => key_files.includes(path))
      );
    },
  ),
  rule(
    'Reads one spelling of each key',
    'summary-extract',
    'key_files type:key_files patterns decisions',
    ({ theirs, ours }, scene) => !theirs.length && inSummaries(scene, partsOf(Object.values(ours).flat())),
  ),
  rule(
    'Reads one spelling of each key',
    'summary-extract',
    'key_files.modified requirements_completed',
    ({ theirs, ours }) =>
      theirs.length === ours.length && theirs.every((entry, index) => entry.startsWith(ours[index])),
  ),
  rule('Reads one spelling of each key', 'summary-extract', 'decisions[].summary decisions[].rationale', ({ within }) =>
    same(Object.values(within.theirs), [within.ours.summary, within.ours.rationale ?? '']),
  ),
  rule(
    'The first bold text',
    'summary-extract',
    'one_liner',
    ({ theirs, ours }, scene) => (theirs === null || /:$|^[\d-]+$/.test(theirs)) && inSummaries(scene, [ours ?? '']),
  ),
  rule(
    'The first bold text',
    'milestone.complete',
    'accomplishments',
    ({ ours }, scene) => ours.every((line) => !line.endsWith(':')) && inSummaries(scene, ours),
  ),
  rule(
    'Reads one spelling of each key',
    'history-digest',
    'decisions tech_stack phases.*.provides phases.*.affects phases.*.patterns',
    ({ ours }, scene) => ours.length > 0 && inSummaries(scene, partsOf(ours)),
  ),
  rule('An entry with a colon', 'history-digest', 'type:phases.*[] missing:phases.*[].*', ({ theirs, ours, within }) =>
    ours === undefined
      ? within.ours.every((entry) => typeof entry === 'string')
      : typeof theirs === 'object' && typeof ours === 'string',
  ),

  rule(
    'Reads one spelling of a decision',
    'decisions.parse check.decision-coverage-plan',
    'decisions total trackable skipped passed missing:reason',
    (_, { answers, files, subjects }) =>
      answers.theirs.total === 0 && answers.ours.total > 0 && !/- \*\*D-\d+:\*\*/.test(files.text(subjects.context)),
  ),
  rule('Searches a few headings', 'check.decision-coverage-plan', 'covered uncovered', (_, { answers }) => {
    const missed = ({ uncovered }) => uncovered.map(({ id }) => id);
    const { theirs, ours } = answers;
    return (
      ours.covered + ours.uncovered.length === ours.total &&
      (theirs.skipped || missed(ours).every((id) => missed(theirs).includes(id)))
    );
  }),

  rule('are not checkpoints', 'plan.task-structure', 'checkpoint_count checkpoints tasks[].is_checkpoint', (_, scene) =>
    hasCheckpoint(scene),
  ),
  rule(
    'Wants `<name>` and',
    'plan.task-structure verify.plan-structure',
    'tasks[].name',
    ({ theirs, ours }, scene) => ['', 'unnamed'].includes(theirs) && planText(scene).includes(ours),
  ),
  rule(
    'Wants `<name>` and',
    'phase-plan-index',
    'plans[].objective',
    ({ theirs, ours }, scene) => theirs === null && scene.says('PLAN.md', ours),
  ),
  rule('Wants `<name>` and', 'verify.plan-structure', 'tasks[].hasFiles warnings', (_, scene) =>
    /<files>\s*(<!--.*-->)?\s*<\/files>/.test(planText(scene)),
  ),
  rule(
    'Wants `<name>` and',
    'verify.plan-structure',
    'valid errors warnings',
    (_, scene) => hasCheckpoint(scene) || hasLooseTasks(scene),
  ),
  rule(
    'for a plan that promises none',
    'verify.artifacts verify.key-links',
    '(theirs)',
    ({ ours }) => ours.verdict === 'omitted',
  ),
  rule(
    'for a plan that promises none',
    'verify.key-links',
    'links total all_verified',
    (_, { answers }) =>
      answers.ours.manual.length > 0 && answers.ours.total + answers.ours.manual.length >= answers.theirs.total,
  ),
  rule(
    '`contains` is plain text',
    'verify.artifacts',
    'artifacts total passed',
    (_, scene) =>
      scene.answers.theirs.total === 0 &&
      scene.answers.ours.artifacts.every(({ path }) => planText(scene).includes(path)),
  ),
];
