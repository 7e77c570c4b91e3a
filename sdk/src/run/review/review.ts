import { paddedPhase } from '../../documents/phase-id.ts';
import { type Critique, renderReviews } from '../../documents/plan-reviews.ts';
import { commitAfterWrite } from '../../engine/commit.ts';
import { claimReview } from '../../engine/ledger/runner-lock.ts';
import { type Phase, phaseLabel, requirePhase } from '../../engine/phases.ts';
import { reviewsPath, seriesAfter, storedReview } from '../../engine/plan-review/record.ts';
import { critiqueRequest, type PlanText, plansChecksum, plansToReview } from '../../engine/plan-review/request.ts';
import type { ReviewerFlags } from '../../engine/plan-review/reviewers.ts';
import { recordedStanding, reviewRequest, standingLines } from '../../engine/plan-review/standing.ts';
import { typedCommand } from '../../engine/typed-command.ts';
import { keepCopies } from '../../project/kept-copies.ts';
import type { Project } from '../../project/project.ts';
import { change } from '../../project/transaction.ts';
import { Halt } from '../halt.ts';
import { type Attendant, type Closing, type RunResult, Session } from '../session.ts';
import { critiqueTask, hear } from './critic.ts';
import { type Seat, seatPanel } from './panel.ts';

/** A review that has passed every check that can be made before it starts. */
export interface ReviewOrder {
  project: Project;
  phase: Phase;
  folder: string;
  plans: PlanText[];
  seats: Seat[];
  /** Whether it is the next cycle of the series in REVIEWS.md. */
  again: boolean;
  timeoutMs: number;
}

export function orderReview(
  project: Project,
  input: ReviewerFlags & { phase: string; again?: boolean },
  timeoutMs: number,
): ReviewOrder {
  const phase = requirePhase(project, input.phase);
  const plans = plansToReview(project, phase);
  const seats = seatPanel(project, input);
  return { project, phase, folder: phase.folder?.path ?? '', plans, seats, again: input.again ?? false, timeoutMs };
}

const unheard = ({ reviewer }: Seat): Critique => ({
  reviewer,
  model: null,
  text: '',
  concerns: undefined,
  problem: 'It had not finished.',
});

/** Asks all at once. The file is written as each one answers, so a kill loses only those still at work. */
async function gather(session: Session, { project, phase, plans, seats, again }: ReviewOrder): Promise<Critique[]> {
  const path = reviewsPath(project, phase);
  const label = phaseLabel(phase);
  const earlier = again ? storedReview(project, phase) : undefined;
  const prompt = critiqueRequest(project, phase, plans, earlier?.high_concerns ?? []);
  const facts = { phase: label, run: session.id, plans_checksum: plansChecksum(plans) };
  const critiques = seats.map(unheard);
  let isWritten = false;
  const write = (): void => {
    if (!critiques.some(({ text }) => text)) return;
    const reviewed_at = project.host.now().toISOString();
    change(session.project(), (tx) => {
      if (!isWritten && tx.exists(path)) keepCopies(project, 'reviews', [path]);
      tx.write(path, renderReviews({ ...facts, reviewed_at, ...seriesAfter(earlier, critiques) }, critiques));
    });
    isWritten = true;
  };
  const heard = await Promise.allSettled(
    seats.map(async (seat, index) => {
      critiques[index] = await hear(session, seat, critiqueTask(label, seat), prompt);
      write();
    }),
  );
  for (const result of heard) if (result.status === 'rejected') throw result.reason;
  return critiques;
}

async function review(session: Session, order: ReviewOrder): Promise<Closing> {
  const { phase } = order;
  const critiques = await gather(session, order);
  const problems = critiques.flatMap(({ reviewer, problem }) => (problem ? `${reviewer}: ${problem}` : []));
  const project = session.project();
  const lines = [...problems];
  if (critiques.some(({ text }) => text)) {
    const commit = await commitAfterWrite(project, `docs(${paddedPhase(phase.id)}): review the plans`, [
      reviewsPath(project, phase),
    ]);
    lines.push(commit.committed ? `Committed as ${commit.hash}.` : `Not committed: ${commit.reason}.`);
  }
  if (!critiques.some(({ concerns }) => concerns)) {
    session.brakes.check();
    throw new Halt('failed', ['No reviewer gave a review that could be counted.', ...lines].join('\n'));
  }
  const hasConcerns = critiques.some(({ concerns }) => concerns?.length);
  const label = phaseLabel(phase);
  const next = hasConcerns ? `plan-phase ${label} --reviews` : problems.length ? undefined : `execute-phase ${label}`;
  return {
    message: [...standingLines(recordedStanding(project, phase)), ...lines].join('\n'),
    next: next && typedCommand(project.host, next),
  };
}

/** `onSession` gets the session before any work starts, so that it can be stopped. */
export async function carryOutReview(
  order: ReviewOrder,
  attendant: Attendant,
  onSession: (session: Session) => void,
): Promise<RunResult> {
  const { project, phase, folder, seats, timeoutMs } = order;
  const release = claimReview(project, folder);
  try {
    // A reviewer changes nothing, so there is no work that a grace period would save.
    const session = new Session(
      project,
      { control: 'autonomous', permissions: 'restricted', timeoutMs, graceMs: 0 },
      attendant,
    );
    onSession(session);
    const runtime = seats.map(({ reviewer }) => reviewer).join(', ');
    return await session.conduct({ verb: 'review', request: reviewRequest(phase), runtime }, () =>
      review(session, order),
    );
  } finally {
    release();
  }
}
