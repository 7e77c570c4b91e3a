import { checksum } from '../../documents/checksum.ts';
import { GsdError } from '../../errors.ts';
import { holderOf, isHeld, tryLastingLock } from '../../project/lock.ts';
import { namesIn } from '../../project/own-folders.ts';
import type { Project } from '../../project/project.ts';
import { locateForWriting } from '../../project/recovery.ts';
import { ensureRunsDir, RUNS_DIR } from './journal.ts';

const RUNNER_LOCK = `${RUNS_DIR}/runner.lock`;
const reviewLock = (phaseFolder: string): string => `${RUNS_DIR}/review-${checksum(phaseFolder)}.lock`;

function holder(project: Project, lock: string): { pid: number | null } | undefined {
  const path = project.locate(lock);
  return isHeld(path) ? { pid: Number(holderOf(path)) || null } : undefined;
}

function claim(project: Project, lock: string, rival: string): () => void {
  ensureRunsDir(project);
  const path = locateForWriting(project, lock);
  const release = tryLastingLock(path);
  if (release) return release;
  throw new GsdError(
    'runner_active',
    `Another ${rival} (process ${holderOf(path) ?? 'unknown'}) holds ${lock} in ${project.root}. "gsd-sdk query run.status" shows what it is doing. Wait for it, or stop that process.`,
  );
}

/** The runner that holds the project. Its `pid` is null in the instant before it has signed the lock. */
export const activeRunner = (project: Project): { pid: number | null } | undefined => holder(project, RUNNER_LOCK);

/** Makes this process the project's one runner, in place of any that has died, and returns the release. */
export const claimRunner = (project: Project): (() => void) => claim(project, RUNNER_LOCK, 'runner');

/** A review only reads, so it may go on beside the runner. It holds just its phase, against a second review. */
export const claimReview = (project: Project, phaseFolder: string): (() => void) =>
  claim(project, reviewLock(phaseFolder), 'review of this phase');

export const isUnderReview = (project: Project, phaseFolder: string): boolean =>
  holder(project, reviewLock(phaseFolder)) !== undefined;

/** The processes of the reviews that are under way. */
export const activeReviews = (project: Project): number[] =>
  namesIn(project.locate(RUNS_DIR))
    .filter((name) => /^review-\w+\.lock$/.test(name))
    .flatMap((name) => holder(project, `${RUNS_DIR}/${name}`)?.pid ?? []);
