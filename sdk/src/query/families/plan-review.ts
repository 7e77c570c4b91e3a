import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { projectFacts } from '../../engine/bundles.ts';
import { verbCall } from '../../engine/install/place.ts';
import { isUnderReview } from '../../engine/ledger/runner-lock.ts';
import { requirePhase } from '../../engine/phases.ts';
import { planTexts } from '../../engine/plan-review/request.ts';
import { flaggedReviewers, flagOf } from '../../engine/plan-review/reviewers.ts';
import { reviewStanding, standingText } from '../../engine/plan-review/standing.ts';
import { GsdError } from '../../errors.ts';
import { loadConfig } from '../../project/config.ts';
import { ownPlace } from '../../project/install-record.ts';
import { commandLine } from '../../project/installer-process.ts';
import { defineQuery } from '../define.ts';
import { integer, optional, phase, toggle } from '../input.ts';
import { reviewerFlags } from '../reviewer-flags.ts';

const LONGEST_WAIT_SECONDS = 600;
const POLL_MS = 250;

export const prepare = defineQuery({
  name: 'plan-review.prepare',
  summary: "The gsd-sdk review command that has other models critique a phase's plans. It starts nothing.",
  input: {
    phase: phase(),
    ...reviewerFlags(),
    converge: toggle('It is for a series of reviews, which workflow.plan_review_convergence has to allow'),
  },
  positional: ['phase'],
  run(input, project) {
    const config = loadConfig(project);
    if (input.converge && !config.get('workflow.plan_review_convergence'))
      throw new GsdError(
        'feature_disabled',
        'Reviewing and replanning in cycles is off, since each cycle costs a review and a plan. To allow it: gsd-sdk query config-set workflow.plan_review_convergence true',
      );
    const found = requirePhase(project, input.phase);
    const words = [
      ...['review', '--phase', input.phase, ...flaggedReviewers(input).map(flagOf)],
      ...(input.all ? ['--all'] : []),
      ...(project.workstream ? ['--ws', project.workstream] : []),
      '--background',
    ];
    const place = ownPlace(project.host);
    const call = (args: string[]): string =>
      place ? verbCall(place, args) : commandLine(['node', join(project.host.assets, 'bin', 'gsd-sdk.cjs'), ...args]);
    const { guidance_files, response_language } = projectFacts(project, [
      input.converge ? 'plan-review-convergence' : 'review',
    ]);
    return {
      has_plans: planTexts(project, found).length > 0,
      command: call(words),
      again_command: call([...words, '--again']),
      text_mode: config.get('workflow.text_mode'),
      guidance_files,
      response_language,
    };
  },
  raw: ({ command }) => command,
});

export const status = defineQuery({
  name: 'plan-review.status',
  summary:
    "Where the review of a phase's plans stands, by its counts of concerns: running, failed, none, stale, converged, incomplete, stalled, exhausted or revise.",
  input: {
    phase: phase(),
    wait: optional(integer('Wait up to this many seconds, 600 at most, for a running review to end')),
    maxCycles: optional(integer('How many reviews a series may have; 3 by default', 1)),
  },
  positional: ['phase'],
  async run(input, project) {
    const found = requirePhase(project, input.phase);
    const deadline = performance.now() + Math.min(input.wait ?? 0, LONGEST_WAIT_SECONDS) * 1_000;
    while (found.folder && isUnderReview(project, found.folder.path) && performance.now() < deadline)
      await sleep(POLL_MS);
    project.forget();
    return reviewStanding(project, found, input.maxCycles);
  },
  raw: (standing) => standingText(standing),
});
