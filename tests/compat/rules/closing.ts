import { letters } from '../evidence.ts';
import { rule } from '../rule.ts';

// Completing phases and milestones.

const log = ({ files }) =>
  files.paths
    .filter((path) => path.endsWith('/MILESTONES.md'))
    .map(files.text)
    .join('\n');
const isArchived = ({ files }, version) => files.paths.some((path) => path.includes(`/milestones/${version}`));

export const CLOSING_RULES = [
  rule('Completes unfinished work', 'phase.complete', '(phase_incomplete)', (_, scene) =>
    scene.isUneven(scene.subjects.phase),
  ),
  rule(
    'Names come from folder slugs',
    'phase.complete',
    'phase_name next_phase_name',
    ({ ours }, { roadmap }) => ours !== null && roadmap.includes(ours),
  ),
  rule(
    'Names come from folder slugs',
    'phase.complete',
    'next_phase next_phase_name is_last_phase',
    (_, { answers, inHand }) => {
      const { completed_phase, next_phase } = answers.ours;
      const later = inHand.phases.find(
        ({ number, disk_status }) => Number(number) > Number(completed_phase) && disk_status !== 'complete',
      );
      return next_phase !== answers.theirs.next_phase && next_phase === (later?.number ?? null);
    },
  ),
  rule(
    'Names come from folder slugs',
    'phase.complete',
    'state_updated',
    ({ ours }, { state, subjects }) => !ours && !new RegExp(`^Phase: 0*${subjects.phase}\\b`, 'm').test(state),
  ),
  rule(
    'Changes only counts, boxes',
    'phase.complete roadmap.update-plan-progress',
    'roadmap_updated requirements_updated updated',
    ({ ours }, scene) => !ours && scene.isClosed(scene.subjects.phase),
  ),
  rule('Warns of requirements missing', 'phase.complete', 'warnings has_warnings', (_, { answers }) => {
    const { theirs, ours } = answers;
    const theirOthers = theirs.warnings.filter((text) => !text.includes('Traceability'));
    const ourOthers = ours.warnings.filter((text) => !/not in the current milestone|has no box or status/.test(text));
    return theirOthers.join() === ourOthers.join();
  }),

  rule('`--dry-run` is ignored', 'milestone.complete', '(already_exists)', (_, scene) =>
    isArchived(scene, scene.subjects.milestone),
  ),
  rule('`--dry-run` is ignored', 'milestone.complete', '(not_found)', (_, { state }) => !/^milestone:/m.test(state)),
  rule('`--dry-run` is ignored', 'milestone.complete', 'name date milestones_updated state_updated', (_, scene) => {
    const { version, name, date } = scene.answers.ours;
    return letters(log(scene)).includes(letters(`${version} ${name} shipped ${date}`));
  }),
  rule('`phases` counts folders', 'milestone.complete', 'phases plans', (_, { answers, inHand, betweenMilestones }) =>
    betweenMilestones
      ? answers.ours.phases < answers.theirs.phases
      : answers.ours.phases === inHand.completed_phases && answers.ours.plans <= inHand.total_plans,
  ),
  rule(
    '`phases` counts folders',
    'milestone.complete',
    'tasks',
    ({ theirs, ours }, { answers }) => ours > theirs === answers.ours.plans >= answers.theirs.plans,
  ),
  rule('lists only `archive/`', 'init.milestone-op', 'archived_milestones archive_count archive_exists', (_, scene) => {
    const { archived_milestones, archive_count } = scene.answers.ours;
    return (
      archive_count > 0 &&
      archive_count === archived_milestones.length &&
      archived_milestones.every(
        (version) => isArchived(scene, version) || scene.files.paths.includes(`.planning/archive/${version}`),
      )
    );
  }),
  rule(
    'The first entry of MILESTONES.md',
    'init.new-milestone',
    'latest_completed_milestone latest_completed_milestone_name phase_archive_path',
    (_, scene) => {
      const versions = log(scene)
        .match(/(?<=^## )v[\d.]+/gm)
        .sort(new Intl.Collator('en', { numeric: true }).compare);
      return scene.answers.ours.latest_completed_milestone === versions.at(-1);
    },
  ),
];
