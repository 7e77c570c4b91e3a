import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { claimReview } from '../../engine/ledger/runner-lock.ts';
import { flagOf } from '../../engine/plan-review/reviewers.ts';
import { lastReviewRun } from '../../engine/plan-review/standing.ts';
import { GsdError } from '../../errors.ts';
import type { ReviewOrder } from './review.ts';

const POLL_MS = 50;

/**
 * Starts the review in a process that outlives this one, since a model's shell tool ends a call long before reviewers
 * finish. It resolves once the run is in the journal, so that the next query finds it.
 */
export async function startInBackground(order: ReviewOrder): Promise<{ run: string; pid: number }> {
  const { project, phase, folder, seats, again, timeoutMs } = order;
  const { host, root, workstream } = project;
  // Only this process can tell the user that another review has the phase.
  claimReview(project, folder)();
  const args = [
    ...['review', '--phase', folder, '--timeout', `${timeoutMs}ms`, ...seats.map(({ reviewer }) => flagOf(reviewer))],
    ...(again ? ['--again'] : []),
    ...(workstream ? ['--ws', workstream] : []),
  ];
  const before = lastReviewRun(project, phase)?.id;
  const child = spawn(process.execPath, [join(host.assets, 'bin', 'gsd-sdk.cjs'), ...args], {
    cwd: root,
    env: host.env,
    detached: true,
    stdio: 'ignore',
    windowsHide: true,
  });
  await once(child, 'spawn');
  child.unref();
  for (;;) {
    const hasEnded = child.exitCode !== null || child.signalCode !== null;
    const run = lastReviewRun(project, phase);
    if (run?.start && run.id !== before) return { run: run.id, pid: run.start.pid };
    if (hasEnded)
      throw new GsdError('io_failed', 'The review ended before it began. Run it without --background to see why.');
    await sleep(POLL_MS);
  }
}
