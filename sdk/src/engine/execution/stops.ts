import { relative } from 'node:path';
import { GsdError } from '../../errors.ts';
import { isTracked } from '../../project/checkout.ts';
import type { Project } from '../../project/project.ts';
import { toPosix } from '../../project/root.ts';
import { change } from '../../project/transaction.ts';
import { commitPaths } from '../commit.ts';
import type { Job } from './job.ts';
import {
  newRun,
  openQuestion,
  planChecksum,
  readRun,
  runFile,
  type Stop,
  saveRun,
  writeRunFile,
} from './run-record.ts';
import { uncommittedWork, workplaceOf } from './workplace.ts';

// Stopping a plan so that an agent with an empty context can take it up again.

export function addStop(project: Project, job: Job, stop: Omit<Stop, 'answer' | 'plan'>): void {
  const count = job.plan.tasks.length;
  if (count && stop.task > count)
    throw new GsdError('usage', `${job.path} has ${count} task(s), so there is no task ${stop.task}.`);
  const run = readRun(project, job) ?? newRun(project);
  saveRun(project, job, { ...run, stops: [...run.stops, { ...stop, answer: '', plan: planChecksum(job) }] });
}

export function answerStop(project: Project, job: Job, answer: string): void {
  const run = readRun(project, job);
  const open = openQuestion(job, run);
  if (!run || !open)
    throw new GsdError(
      'not_found',
      `${job.path} is waiting for no answer. Put what you have to say in the executor's task.`,
    );
  saveRun(project, job, { ...run, stops: run.stops.map((stop) => (stop === open ? { ...stop, answer } : stop)) });
}

/** A summary marks its plan as done, so a result that is sent back loses it. Returns where it is kept. */
export async function reopen(project: Project, job: Job, why: string): Promise<string | null> {
  const { view } = await workplaceOf(project, job);
  const bytes = view.bytes(job.summaryPath);
  if (!readRun(project, job)) saveRun(project, job, newRun(project, await uncommittedWork(project)));
  const ending = `-summary-${(readRun(project, job)?.stops.length ?? 0) + 1}.md`;
  if (bytes) writeRunFile(project, job, ending, bytes);
  const kept = bytes ? runFile(job, ending) : null;
  const notes = kept ? `The summary that was sent back is in ${kept}.` : '';
  addStop(project, job, { kind: 'reopened', task: 0, question: why, notes });
  if (!bytes) return null;
  change(project, (tx) => tx.remove(toPosix(relative(project.root, view.locate(job.summaryPath)))));
  if (await isTracked(view, job.summaryPath))
    await commitPaths(view, `docs(${job.scope}): reopen the plan`, [job.summaryPath], { noVerify: true });
  return kept;
}
