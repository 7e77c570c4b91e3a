import {
  chooseReviewers,
  isServer,
  type Reviewer,
  type ReviewerFlags,
  reviewerModel,
} from '../../engine/plan-review/reviewers.ts';
import { GsdError } from '../../errors.ts';
import type { Project } from '../../project/project.ts';
import { openRuntime, runtimesOnPath } from '../launch/open.ts';
import type { Worker } from '../unit.ts';
import { openModelServer } from './model-server.ts';

export interface Seat {
  reviewer: Reviewer;
  model: string | undefined;
  /** Or why this reviewer cannot be asked. */
  worker: Worker | GsdError;
}

function open(project: Project, id: Reviewer): Seat['worker'] {
  try {
    return isServer(id) ? openModelServer(project, id) : openRuntime(project, { id, permissions: 'restricted' });
  } catch (error) {
    if (!(error instanceof GsdError)) throw error;
    // The advice about the runner's flags does not apply to a review.
    return new GsdError(
      error.reason,
      error.message.replace(
        /,? (?:or choose another with --runtime|Choose another runtime, or --permissions .*)\.$/,
        '',
      ),
    );
  }
}

/** The reviewers. One that cannot be asked keeps its seat, so that its absence is on record, unless none can be. */
export function seatPanel(project: Project, flags: ReviewerFlags): Seat[] {
  const seats = chooseReviewers(project, flags, runtimesOnPath(project.host)).map((reviewer) => ({
    reviewer,
    model: reviewerModel(project, reviewer),
    worker: open(project, reviewer),
  }));
  const refusals = seats.flatMap(({ worker }) => (worker instanceof GsdError ? worker : []));
  if (refusals[0] && refusals.length === seats.length)
    throw new GsdError(refusals[0].reason, refusals.map(({ message }) => message).join('\n'));
  return seats;
}
