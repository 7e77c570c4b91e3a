import { GsdError } from '../../errors.ts';
import { holderOf, isHeld, tryLastingLock } from '../../project/lock.ts';
import type { Project } from '../../project/project.ts';
import { locateForWriting } from '../../project/recovery.ts';
import { ensureRunsDir, RUNS_DIR } from './journal.ts';

const RUNNER_LOCK = `${RUNS_DIR}/runner.lock`;

/** The runner that holds the project. Its `pid` is null in the instant before it has signed the lock. */
export function activeRunner(project: Project): { pid: number | null } | undefined {
  const path = project.locate(RUNNER_LOCK);
  return isHeld(path) ? { pid: Number(holderOf(path)) || null } : undefined;
}

/** Makes this process the project's one runner, in place of any that has died, and returns the release. */
export function claimRunner(project: Project): () => void {
  ensureRunsDir(project);
  const path = locateForWriting(project, RUNNER_LOCK);
  const release = tryLastingLock(path);
  if (release) return release;
  throw new GsdError(
    'runner_active',
    `Another runner (process ${holderOf(path) ?? 'unknown'}) holds ${RUNNER_LOCK} in ${project.root}. "gsd-sdk query run.status" shows what it is doing. Wait for it, or stop that process.`,
  );
}
