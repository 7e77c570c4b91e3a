import { unpadded } from '../evidence.ts';
import { rule } from '../rule.ts';

// What to do next, and what a phase waits for.

const phaseIn = ({ inHand }, id) => inHand.phases.find(({ number }) => unpadded(number) === unpadded(id));
const isOpen = (phase) => phase.disk_status !== 'complete';
const isVerifying = (action) => ['verify', 'accept'].includes(action);

/** A step is for an open phase, or checks a finished one. */
const fits = (action, phase) => phase !== undefined && isOpen(phase) !== isVerifying(action);

export const ROUTING_RULES = [
  rule(
    'Takes the first phase on a standard',
    'route.next-action',
    `command args current_phase phase_name context.has_context context.has_plans context.has_verification
     context.plan_count context.summary_count`,
    (_, scene) => {
      const { action, current_phase, context } = scene.answers.ours;
      if (current_phase === null) return !scene.inHand.phases.some(isOpen);
      const phase = phaseIn(scene, current_phase);
      return fits(action, phase) && context.plan_count === phase.plan_count;
    },
  ),
  rule('Also `plan-gaps`', 'init.manager', 'recommended_actions', ({ ours }, scene) =>
    ours.every(({ action, phase }) => fits(action, phaseIn(scene, phase))),
  ),
  rule(
    'Also `plan-gaps`',
    'init.manager',
    'completed_count in_progress_count all_complete',
    (_, { answers, inHand }) => {
      const { completed_count, in_progress_count, all_complete, recommended_actions } = answers.ours;
      const waiting = recommended_actions.filter(({ action }) => isVerifying(action)).length;
      const begun = inHand.phases.filter(
        ({ disk_status }) => !['complete', 'no_directory', 'empty'].includes(disk_status),
      );
      return (
        completed_count === inHand.completed_phases - waiting &&
        in_progress_count <= waiting + begun.length &&
        all_complete === (completed_count > 0 && completed_count === inHand.phase_count)
      );
    },
  ),
  rule(
    'Also `plan-gaps`',
    'init.manager',
    'phases[].is_next_to_discuss',
    ({ ours, within }, { answers }) =>
      ours ===
      answers.ours.recommended_actions.some(
        ({ action, phase }) => action === 'discuss' && phase === within.ours.number,
      ),
  ),
  rule(
    '`/gsd:name`',
    'tools:init.manager',
    'recommended_actions[].command',
    ({ theirs, ours }) => ours === theirs.replace(':', '-'),
  ),
  rule(
    'Every number in `Depends on`',
    'init.manager',
    'phases[].dep_phases phases[].deps_display',
    ({ within }, scene) => {
      const { dep_phases, deps_display, depends_on } = within.ours;
      const lost = within.theirs.dep_phases.filter(
        (id) => id !== within.ours.number && phaseIn(scene, id) && !dep_phases.map(unpadded).includes(unpadded(id)),
      );
      return (
        dep_phases.every((id) => phaseIn(scene, id)) &&
        deps_display === (dep_phases.join() || '—') &&
        (!lost.length || /[(—]/.test(depends_on))
      );
    },
  ),
  rule('Every number in `Depends on`', 'init.manager', 'phases[].deps_satisfied', ({ ours, within }, scene) => {
    const waitsFor = within.ours.dep_phases.map((id) => phaseIn(scene, id));
    const unverified = scene.answers.ours.recommended_actions.some(({ action }) => isVerifying(action));
    return ours ? !waitsFor.some(isOpen) : waitsFor.some(isOpen) || unverified;
  }),
  rule(
    '`queued_phases`',
    'init.manager',
    'queued_phases queued_milestone_version queued_milestone_name',
    (_, scene) => {
      const { theirs, ours } = scene.answers;
      const isQueued = ({ number }) => scene.linesAbout(number).length && !phaseIn(scene, number);
      return !theirs.queued_phases.length && ours.queued_phases.length && ours.queued_phases.every(isQueued);
    },
  ),
  rule(
    'Reads file names, folders, prefixes',
    'phase-plan-index',
    'plans[].wave waves.* missing:warnings',
    (_, { answers }) =>
      answers.theirs.warnings?.some((warning) => /unresolved depends_on|declared wave/.test(warning)) &&
      !answers.ours.warnings,
  ),
];
