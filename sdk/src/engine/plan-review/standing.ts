import type { ReviewRecord } from '../../documents/plan-reviews.ts';
import { asData } from '../../documents/safe-text.ts';
import type { Project } from '../../project/project.ts';
import { entriesFromEnd } from '../ledger/journal.ts';
import { isUnderReview } from '../ledger/runner-lock.ts';
import { type Run, runsFromEnd } from '../ledger/runs.ts';
import { fitted, runText } from '../ledger/wording.ts';
import { listed } from '../listing.ts';
import { type Phase, phaseLabel } from '../phases.ts';
import { reviewsPath, storedReview } from './record.ts';
import { plansChecksum, planTexts } from './request.ts';

export const DEFAULT_CYCLES = 3;
const RUNS_SEARCHED = 20;
const CONCERNS_SHOWN = 10;

const MEANINGS = {
  running: 'The reviewers are still at work.',
  failed: 'The last review gave no result.',
  none: 'The plans have no counted review.',
  stale: 'The plans have changed since they were reviewed.',
  converged: 'No reviewer has a high concern.',
  incomplete: 'No high concern was counted, but not every reviewer was.',
  stalled: 'The high concerns did not fall in this cycle.',
  exhausted: 'High concerns are left after the last cycle.',
  revise: 'There are high concerns.',
};

export interface Standing {
  verdict: keyof typeof MEANINGS;
  message: string;
  reviews_path: string | null;
  cycle: number;
  max_cycles: number;
  counts: Pick<ReviewRecord, 'high' | 'medium' | 'low' | 'high_counts'> | null;
  reviewers: string[];
  uncounted: string[];
  /** The first few. */
  high_concerns: string[];
}

/** How a review's first line in the journal names its phase. */
export const reviewRequest = (phase: Phase): string => `--phase ${phaseLabel(phase)}`;

export function lastReviewRun(project: Project, phase: Phase): Run | undefined {
  let searched = 0;
  for (const run of runsFromEnd(project, entriesFromEnd(project))) {
    const { verb, request, workstream } = run.start ?? {};
    if (verb === 'review' && request === reviewRequest(phase) && workstream === project.workstream) return run;
    if (++searched === RUNS_SEARCHED) break;
  }
  return undefined;
}

function judged(record: ReviewRecord, maxCycles: number): Standing['verdict'] {
  if (!record.high) return record.uncounted.length ? 'incomplete' : 'converged';
  if (record.stalled) return 'stalled';
  return record.high_counts.length >= maxCycles ? 'exhausted' : 'revise';
}

/** What REVIEWS.md says of the plans as they are now, and whether another cycle is worth its cost. */
export function recordedStanding(project: Project, phase: Phase, maxCycles = DEFAULT_CYCLES): Standing {
  const record = phase.folder && storedReview(project, phase);
  const isStale = record && record.plans_checksum !== plansChecksum(planTexts(project, phase));
  const verdict = !record ? 'none' : isStale ? 'stale' : judged(record, maxCycles);
  return {
    verdict,
    message: MEANINGS[verdict],
    reviews_path: (phase.folder && project.existing(reviewsPath(project, phase))) ?? null,
    cycle: record?.high_counts.length ?? 0,
    max_cycles: maxCycles,
    counts: record
      ? { high: record.high, medium: record.medium, low: record.low, high_counts: record.high_counts }
      : null,
    reviewers: Object.keys(record?.reviewers ?? {}),
    uncounted: record?.uncounted ?? [],
    high_concerns: record?.high_concerns.slice(0, CONCERNS_SHOWN).map((text) => fitted(listed(text, 450), 450)) ?? [],
  };
}

/** The same, unless a later review is under way or has failed: an older file must not pass for its result. */
export function reviewStanding(project: Project, phase: Phase, maxCycles?: number): Standing {
  const isRunning = phase.folder && isUnderReview(project, phase.folder.path);
  const standing = recordedStanding(project, phase, maxCycles);
  const noResult = { counts: null, reviewers: [], uncounted: [], high_concerns: [] };
  if (isRunning) return { ...standing, ...noResult, verdict: 'running', message: MEANINGS.running };
  const run = phase.folder && lastReviewRun(project, phase);
  if (!run || run.end?.outcome === 'done') return standing;
  const record = storedReview(project, phase);
  if (record && (record.run === run.id || record.reviewed_at > run.updatedAt)) return standing;
  return {
    ...standing,
    ...noResult,
    verdict: 'failed',
    message: `${MEANINGS.failed} Run ${fitted(runText(run), 2_000)}`,
  };
}

export function standingLines(standing: Standing): string[] {
  const { counts, reviewers, uncounted, high_concerns } = standing;
  if (!counts) return [standing.message];
  const unlisted = counts.high - high_concerns.length;
  return [
    standing.message,
    `${counts.high} high, ${counts.medium} medium, ${counts.low} low, from ${reviewers.join(', ') || 'nobody'}. The reviews are in ${standing.reviews_path}.`,
    ...(standing.cycle > 1 ? [`High concerns in each cycle: ${counts.high_counts.join(', ')}.`] : []),
    ...(uncounted.length ? [`Not counted: ${uncounted.join(', ')}. The file says why.`] : []),
    ...high_concerns.map((concern) => `- ${concern}`),
    ...(unlisted > 0 ? [`- and ${unlisted} more`] : []),
  ];
}

export const standingText = (standing: Standing): string =>
  `verdict: ${standing.verdict}\n${asData(standingLines(standing).join('\n'))}`;
