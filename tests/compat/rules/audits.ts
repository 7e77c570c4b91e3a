import { letters } from '../evidence.ts';
import { rule } from '../rule.ts';

// Health, open items, and the sentences that are meant for people.

const FINDINGS = ['errors', 'warnings', 'info'];
const findings = (answer) => FINDINGS.flatMap((level) => answer[level]);
const countOf = (answer, code) => findings(answer).filter((each) => each.code === code).length;
const filesIn = ({ files }, folder) => files.paths.filter((path) => new RegExp(`/${folder}/[^/]+\\.md$`).test(path));

/** Whether a code may be reported less often than in 1.42.3, or more often. Any other must come as often. */
const FEWER = {
  E002: (scene) => scene.subjects.workstream,
  W002: () => true,
  W004: (scene) => scene.config.model_profile === 'adaptive',
  W005: (scene) => scene.hasCustomIds || scene.folders.some(({ name }) => /^\d{3}|\.\d/.test(name)),
  W006: () => true,
  W007: () => true,
  W008: (scene) => scene.subjects.workstream,
  W016: () => true,
  W018: () => true,
  W019: () => true,
  I001: (scene) => scene.someUneven || scene.call.dialect === 'tools',
};
const MORE = {
  W007: (scene) => scene.hasCustomIds,
  W011: (scene) => scene.hasCustomIds,
  W021: () => true,
  W022: () => true,
};

const group = (key) => key.split('.')[1];
const itemsOf = (answer, key) => answer.items[group(key)];

export const AUDIT_RULES = [
  rule('E001–E005', 'validate.health', 'status errors warnings info repairable_count', (_, scene) => {
    const { theirs, ours } = scene.answers;
    return [...findings(theirs), ...findings(ours)].every(({ code }) => {
      const excess = countOf(ours, code) - countOf(theirs, code);
      return !excess || (excess > 0 ? MORE : FEWER)[code]?.(scene);
    });
  }),

  rule(
    'A quick task is open unless',
    'audit-open',
    'items.quick_tasks counts.quick_tasks',
    ({ key }, { answers, files }) => {
      const kept = itemsOf(answers.ours, key).map(({ slug }) => slug);
      const hasSummary = (slug) =>
        files.paths.some((path) => path.includes(`/quick/${slug}`) && path.endsWith('SUMMARY.md'));
      return itemsOf(answers.theirs, key).every(({ slug }) => kept.includes(slug) || hasSummary(slug));
    },
  ),
  rule('Only a few exact statuses', 'audit-open', 'items.uat_gaps counts.uat_gaps', ({ key }, { answers }) => {
    const open = itemsOf(answers.theirs, key).filter(
      ({ status, file }) => file.endsWith('UAT.md') && !['passed', 'resolved'].includes(status),
    );
    return (
      open.map(({ file }) => file).join() ===
      itemsOf(answers.ours, key)
        .map(({ file }) => file)
        .join()
    );
  }),
  rule(
    'Only a few exact statuses',
    'audit-open',
    'items.threads counts.threads',
    (_, scene) =>
      !scene.answers.theirs.counts.threads && scene.answers.ours.counts.threads <= filesIn(scene, 'threads').length,
  ),
  rule(
    'Counts five todos at most',
    'audit-open',
    'items.todos counts.todos missing:items.todos[]._remainder_count',
    (_, scene) =>
      scene.answers.theirs.counts.todos === 5 && scene.answers.ours.counts.todos === filesIn(scene, 'pending').length,
  ),
  rule(
    'Counts five todos at most',
    'audit-open',
    'items.todos[].summary',
    ({ theirs, ours }, scene) => theirs.startsWith('#') && scene.says('.md', ours),
  ),
  rule(
    'Counts five todos at most',
    'audit-open',
    'items.context_questions[].questions',
    ({ theirs, ours }, scene) =>
      letters(theirs[0]).includes(letters(ours[0]).slice(0, 40)) &&
      ours.every((text) => scene.says('CONTEXT.md', text.slice(0, 40))),
  ),
  rule('Only a few exact statuses', 'audit-open', 'counts.total has_open_items', (_, { answers }) => {
    const { counts, items, has_open_items } = answers.ours;
    return counts.total === Object.values(items).flat().length && has_open_items === counts.total > 0;
  }),
  rule(
    'Misses `result: [pending]`',
    'audit-uat',
    'results summary.total_files summary.total_items summary.by_phase.*',
    (_, { answers, files }) => {
      const [theirs, ours] = [answers.theirs, answers.ours].map(({ results }) =>
        results.map(({ file_path }) => file_path),
      );
      const added = ours.filter((path) => !theirs.includes(path));
      return (
        added.length === ours.length - theirs.length &&
        added.length &&
        added.every((path) => /^result: \W*(pending|skipped)/im.test(files.text(path)))
      );
    },
  ),

  rule(
    'Sentences for people',
    'check.decision-coverage-plan init.manager route.next-action validate.health workstream.list',
    'message reason recommended_actions[].reason *[].message *[].fix',
    ({ theirs, ours }) => theirs?.includes(' ') && ours?.includes(' '),
  ),
  rule('Sentences for people', 'verify.plan-structure', 'errors', ({ theirs, ours }) => theirs.length === ours.length),
];
