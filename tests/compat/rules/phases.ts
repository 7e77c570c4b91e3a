import { letters, unpadded } from '../evidence.ts';
import { rule } from '../rule.ts';

// Which milestone is in hand, which phases it has, and how far each has got.

const ids = (phases) => phases.map(({ number }) => unpadded(number));
const only = (list, others) => list.filter((entry) => !others.includes(entry));
const numberOf = ({ within }) => within.ours.number;
const count = (phases, test) => phases.filter(test).length;
const share = (part, whole) => (whole ? Math.round((100 * part) / whole) : 0);
const isInHand = (id, { inHand }) => ids(inHand.phases).includes(unpadded(id));
const isComplete = (phase) => (phase.disk_status ?? phase.status).toLowerCase() === 'complete';
const lastPart = (key) => key.split('.').at(-1);

const executedIn = (folders) => folders.reduce((sum, { executed }) => sum + executed, 0);
const executedShare = (folders) => share(executedIn(folders), folders.flatMap(({ plans }) => plans).length);

const foldersInHand = ({ inHand, foldersFor, prefixedFolders }) =>
  inHand.phases.flatMap(({ number }) => (foldersFor(number).length ? foldersFor(number) : prefixedFolders(number)));

/** The counts of the phases in hand, by each name that a query gives them. */
function tallies({ inHand }) {
  const { phases } = inHand;
  const done = count(phases, isComplete);
  return {
    total_phases: phases.length,
    phase_count: phases.length,
    phases_total: phases.length,
    completed_phases: done,
    all_phases_complete: done > 0 && done === phases.length,
    total_plans: inHand.total_plans,
    total: inHand.total_plans,
    total_summaries: inHand.total_summaries,
  };
}

/** Whether the two answers list other phases, or give one of them another status or count. */
function phasesDiffer({ answers }) {
  const outline = ({ phases }) =>
    phases.map((each) => [unpadded(each.number), each.disk_status ?? each.status, each.plan_count, each.summary_count]);
  return JSON.stringify(outline(answers.theirs)) !== JSON.stringify(outline(answers.ours));
}

function isUnderOtherMilestone(id, { roadmap, subjects }) {
  const heading = roadmap
    .split(`# Phase ${id}:`)[0]
    .match(/^#+ .*\bv\d.*/gm)
    ?.at(-1);
  return heading !== undefined && !heading.includes(subjects.milestone);
}

const MILESTONE_READERS = `init.execute-phase init.manager init.milestone-op init.new-milestone init.progress
  progress state.json stats`;

export const PHASE_RULES = [
  rule(
    'The first version that it meets',
    MILESTONE_READERS,
    'milestone milestone_version current_milestone',
    ({ ours }, { state, roadmap, subjects }) =>
      /^milestone:/m.test(state)
        ? ours === subjects.milestone
        : ours === subjects.milestone || !/^#.*\bv\d/m.test(roadmap),
  ),
  rule(
    'The first version that it meets',
    MILESTONE_READERS,
    'milestone_name milestone_slug current_milestone_name',
    ({ ours }, { roadmap, state }) => letters(roadmap + state).includes(letters(ours)) && !/shipped/i.test(ours),
  ),
  rule('drops accented letters', 'init.execute-phase init.milestone-op', 'milestone_slug', ({ ours, within }) => {
    const plain = within.ours.milestone_name.normalize('NFD');
    return plain !== within.ours.milestone_name && letters(plain) === letters(ours);
  }),
  rule('`milestones[].heading`', 'roadmap.analyze', 'milestones milestones[].heading', ({ ours }, { roadmap }) =>
    (Array.isArray(ours) ? ours.map(({ heading }) => heading) : [ours]).every((heading) =>
      roadmap.includes(`# ${heading}`),
    ),
  ),

  rule(
    'No phase is in hand',
    'roadmap.analyze init.manager stats',
    'phases',
    ({ ours }, { betweenMilestones }) => betweenMilestones && !ours.length,
  ),
  rule(
    'No phase is in hand',
    'roadmap.get-phase',
    'found missing:goal missing:mode missing:phase_name missing:section missing:success_criteria',
    (_, { betweenMilestones, answers }) => betweenMilestones && answers.ours.shipped_in,
  ),
  rule(
    'No phase is in hand',
    'init.plan-phase init.execute-phase',
    'phase_req_ids',
    ({ ours }, scene) => scene.betweenMilestones && ours === null,
  ),
  rule('No phase is in hand', 'phase.insert phase.remove', '(phase_not_found)', (_, scene) => scene.betweenMilestones),
  rule(
    'No phase is in hand',
    'phase.complete roadmap.update-plan-progress state.update-progress',
    'updated roadmap_updated state_updated requirements_updated is_last_phase',
    ({ ours }, scene) => scene.betweenMilestones && ours === false,
  ),

  // Ours may add a phase that the roadmap names, and leave out one that is closed, only a folder, or another milestone's.
  rule('Can lose the section', 'roadmap.analyze init.manager stats', 'phases', ({ theirs, ours }, scene) => {
    const added = only(ids(ours), ids(theirs));
    const dropped = only(ids(theirs), ids(ours));
    return (
      added.length + dropped.length > 0 &&
      ids(ours).join() === ids(scene.inHand.phases).join() &&
      added.every((id) => scene.linesAbout(id).length) &&
      dropped.every((id) => scene.isClosed(id) || scene.foldersFor(id).length || isUnderOtherMilestone(id, scene))
    );
  }),
  rule(
    'Can lose the section',
    'roadmap.analyze',
    'missing_phase_details',
    ({ theirs, ours }, { roadmap }) =>
      ours === null && theirs.every((id) => id.startsWith('999') || roadmap.includes(`# Phase ${id}:`)),
  ),
  rule('Can lose the section', 'phase.insert', '(theirs)', ({ ours }, { roadmap }) =>
    roadmap.includes(`# Phase ${ours.after_phase}:`),
  ),
  rule(
    'Can lose the section',
    'tools:init.plan-phase tools:init.execute-phase',
    'phase_found phase_number phase_name phase_slug padded_phase expected_phase_dir phase_req_ids',
    ({ theirs }, { roadmap, call }) => !theirs && roadmap.includes(`# Phase ${call.args[0]}:`),
  ),
  rule(
    'Can lose the section',
    'phase.add',
    'phase_number padded directory',
    (_, { answers, subjects }) =>
      answers.theirs.phase_number <= Number(subjects.listed) &&
      answers.ours.phase_number === Number(subjects.listed) + 1,
  ),
  rule('gsd-tools lists the milestone', 'init.progress', 'phases', ({ ours }, { folders, inHand }) => {
    const listed = ours.flatMap(({ directory }) => directory ?? []);
    const rest = ids(ours.filter(({ directory }) => !directory));
    return (
      listed.sort().join() ===
        folders
          .map(({ path }) => path)
          .sort()
          .join() && !only(rest, ids(inHand.phases)).length
    );
  }),
  rule(
    'gsd-tools lists the milestone',
    'tools:init.new-milestone',
    'phase_dir_count',
    ({ ours }, { folders }) => ours === folders.length,
  ),
  rule(
    'A prefix or letter',
    'progress phases.list',
    'phases directories',
    ({ theirs, ours }, scene) => scene.hasCustomIds && ours.length === theirs.length,
  ),
  rule(
    'A prefix or letter',
    'progress',
    'phases[].number',
    ({ theirs, ours }) => ours.replace(/[A-Z]$/, '') === theirs,
  ),
  rule(
    'A prefix or letter',
    'progress',
    'total_plans total_summaries',
    ({ key, ours }, { hasCustomIds, answers }) =>
      hasCustomIds && ours === answers.ours.phases.reduce((sum, phase) => sum + phase[key.slice('total_'.length)], 0),
  ),
  rule(
    'A prefix or letter',
    'history-digest',
    'phases.*.name',
    ({ theirs, ours }, scene) => scene.hasCustomIds && theirs.endsWith(` ${ours}`),
  ),
  rule('A prefix or letter', 'history-digest', 'missing:phases.*', ({ key, theirs }, { folders }) =>
    folders.some(({ name }) => /^[A-Z]/.test(name) && letters(name) === letters(lastPart(key) + theirs.name)),
  ),
  rule(
    'A prefix or letter',
    'stats',
    'phases',
    ({ ours }, scene) =>
      scene.hasCustomIds && ours.map(({ name }) => name).join() === scene.inHand.phases.map(({ name }) => name).join(),
  ),
  rule(
    'fits two phase folders',
    `find-phase init.execute-phase init.phase-op init.verify-work phase-plan-index phase.complete phase.list-plans
     phase.remove roadmap.update-plan-progress state.begin-phase state.planned-phase verify.phase-completeness`,
    '(phase_ambiguous)',
    (_, { foldersFor, prefixedFolders, subjects: { phase } }) =>
      foldersFor(phase).length + prefixedFolders(phase).length > 1,
  ),

  rule(
    'Each plan needs its own summary',
    'roadmap.analyze init.manager',
    'phases[].roadmap_complete',
    (difference, scene) => difference.ours && scene.isClosed(numberOf(difference)),
  ),
  rule(
    'Each plan needs its own summary',
    'roadmap.analyze init.manager init.progress progress stats',
    'phases[].disk_status phases[].status',
    (difference, scene) =>
      scene.isUneven(numberOf(difference)) ||
      (isComplete(difference.within.ours) && scene.isClosed(numberOf(difference))),
  ),
  rule('Each plan needs its own summary', 'init.plan-phase', 'phase_status', (_, scene) =>
    scene.isUneven(scene.call.args[0]),
  ),
  rule(
    'A ticked line that only starts',
    'roadmap.analyze init.manager init.progress',
    'phases[].roadmap_complete phases[].disk_status phases[].status',
    (difference, { linesAbout }) => {
      const ticked = linesAbout(numberOf(difference)).filter((line) => line.includes('[x]'));
      const isItsBox = new RegExp(`^- \\[x\\] \\**Phase ${numberOf(difference)}:`);
      return isComplete(difference.within.theirs) && ticked.length && !ticked.some((line) => isItsBox.test(line));
    },
  ),
  rule(
    'A lone plan and a lone summary',
    'find-phase init.execute-phase phase-plan-index verify.phase-completeness',
    'incomplete_plans incomplete_count incomplete plans[].has_summary complete errors summary_count',
    (_, { foldersFor, subjects }) =>
      foldersFor(subjects.phase).some(
        ({ plans, summaries, uneven }) => uneven && plans.length === 1 && summaries.length === 1,
      ),
  ),
  rule(
    'A lone plan and a lone summary',
    'tools:roadmap.analyze tools:init.manager tools:init.progress',
    'phases[].plan_count phases[].disk_status phases[].status',
    (difference, scene) =>
      scene
        .foldersFor(numberOf(difference))
        .some(
          ({ plans, names }) =>
            plans.length === difference.within.ours.plan_count && names.some((name) => name.includes('PLAN-')),
        ),
  ),
  rule(
    '`Pending`, where',
    'stats',
    'phases[].status',
    (difference, scene) =>
      difference.theirs === 'Not Started' &&
      difference.ours === 'Pending' &&
      scene.foldersFor(numberOf(difference)).length,
  ),
  rule(
    'Names come from folders',
    'progress stats init.progress',
    'phases[].name next_phase.name',
    ({ ours }, { roadmap, folders }) =>
      roadmap.includes(ours) || folders.some(({ name }) => name.endsWith(ours.replaceAll(' ', '-'))),
  ),

  rule(
    'Counts and percentages',
    'roadmap.analyze init.manager init.milestone-op state.json state.update-progress stats',
    `phase_count phases_total completed_phases all_phases_complete total total_plans total_summaries
     progress.total_phases progress.completed_phases progress.total_plans`,
    ({ key, ours }, scene) =>
      ours === tallies(scene)[lastPart(key)] && (scene.call.query !== 'roadmap.analyze' || phasesDiffer(scene)),
  ),
  rule(
    'Counts and percentages',
    'state.json state.update-progress',
    'completed progress.completed_plans',
    ({ ours }, scene) => ours === executedIn(foldersInHand(scene)),
  ),
  rule('Counts and percentages', 'state.json', 'progress.percent', ({ ours, within }) => {
    const { completed_plans, total_plans, completed_phases, total_phases } = within.ours;
    return ours === Math.min(share(completed_plans, total_plans), share(completed_phases, total_phases));
  }),
  rule('Counts and percentages', 'state.update-progress', 'percent', ({ ours, within }, scene) => {
    const { completed_phases, total_phases } = tallies(scene);
    return (
      ours ===
      (within.ours.total ? share(within.ours.completed, within.ours.total) : share(completed_phases, total_phases))
    );
  }),
  rule(
    'Counts and percentages',
    'roadmap.analyze stats',
    'progress_percent plan_percent',
    ({ ours }, scene) => ours === executedShare(foldersInHand(scene)),
  ),
  rule('Counts and percentages', 'progress', 'percent', ({ ours }, { folders }) => ours === executedShare(folders)),
  rule(
    'Counts and percentages',
    'init.progress',
    'phase_count',
    ({ ours, within }) => ours === within.ours.phases.length,
  ),
  rule(
    'Counts and percentages',
    'init.progress',
    'completed_count in_progress_count',
    ({ key, ours, within }) =>
      ours ===
      count(within.ours.phases, ({ status }) => status === (key === 'completed_count' ? 'complete' : 'in_progress')),
  ),
  rule('counts passed verifications', 'stats', 'phases_completed percent', (_, { answers, inHand }) => {
    const { phases_completed, phases_total, percent } = answers.ours;
    return phases_completed <= inHand.completed_phases && percent === share(phases_completed, phases_total);
  }),
  rule(
    '`[~]`',
    'stats',
    'requirements_total',
    ({ theirs, ours }, { files, subjects }) =>
      ours - theirs === files.text(`${subjects.base}/REQUIREMENTS.md`).match(/^- \[~\]/gm)?.length,
  ),

  rule(
    'Each plan needs its own summary',
    'roadmap.analyze',
    'current_phase next_phase',
    ({ ours }, scene) =>
      phasesDiffer(scene) &&
      (ours === null || !isComplete(scene.answers.ours.phases.find(({ number }) => number === ours))),
  ),
  rule(
    'The first other phase with no plans',
    'init.progress',
    'current_phase current_phase.* has_work_in_progress next_phase next_phase.*',
    (_, scene) => {
      const { current_phase, next_phase, has_work_in_progress } = scene.answers.ours;
      const open = scene.inHand.phases.filter((phase) => !isComplete(phase));
      const firstUnplanned = open.find(({ plan_count }) => !plan_count);
      return (
        has_work_in_progress === Boolean(current_phase) &&
        (!current_phase || isInHand(current_phase.number, scene)) &&
        unpadded(next_phase?.number) === unpadded(firstUnplanned?.number)
      );
    },
  ),
];
