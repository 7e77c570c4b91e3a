import {
  type Critique,
  countOf,
  highByReviewer,
  type ReviewFacts,
  type ReviewRecord,
  readReviews,
} from '../../documents/plan-reviews.ts';
import type { Project } from '../../project/project.ts';
import type { Phase } from '../phases.ts';
import { reportPath } from '../quality/reports.ts';

export const reviewsPath = (project: Project, phase: Phase): string => reportPath(project, phase, 'REVIEWS');

export const storedReview = (project: Project, phase: Phase): ReviewRecord | undefined =>
  readReviews(project.read(reviewsPath(project, phase)) ?? '');

/**
 * Where these critiques leave a series. It has stalled if the high concerns did not fall. Only reviewers that were
 * counted both times are compared, so that one which joins or drops out makes neither a stall nor progress.
 */
export function seriesAfter(
  earlier: ReviewRecord | undefined,
  critiques: readonly Critique[],
): Pick<ReviewFacts, 'high_counts' | 'stalled'> {
  const now = highByReviewer(critiques);
  const common = Object.entries(earlier?.reviewers ?? {}).filter(([name]) => Object.hasOwn(now, name));
  const before = common.reduce((sum, [, count]) => sum + count, 0);
  const after = common.reduce((sum, [name]) => sum + (now[name] ?? 0), 0);
  return {
    high_counts: [...(earlier?.high_counts ?? []), countOf(critiques, 'high')],
    stalled: before > 0 && after >= before,
  };
}
