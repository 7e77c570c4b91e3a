import type { Project } from '../../project/project.ts';
import { listed } from '../listing.ts';
import { entriesFromEnd } from './journal.ts';
import { isInScope, type Run, runsFromEnd } from './runs.ts';
import { addSpend, noSpend } from './spend.ts';
import { entryText, runText, spendText } from './wording.ts';

const MOST_RUNS = 5;
const MOST_SIGNS = 8;

export interface RunEvidence {
  summary: string;
  spend: string;
  failed_verdicts: string[];
  unfinished_tasks: string[];
}

/** The latest runs for a post-mortem: how each ended, the gates that failed, and the tasks that were left. */
export function runEvidence(project: Project): RunEvidence[] {
  const runs: Run[] = [];
  for (const run of runsFromEnd(project, entriesFromEnd(project)))
    if (isInScope(project, run.start) && runs.push(run) === MOST_RUNS) break;
  return runs.map((run) => ({
    summary: listed(runText(run), 500),
    spend: spendText(run.spend),
    failed_verdicts: run.failedVerdicts
      .slice(0, MOST_SIGNS)
      .map((entry) => listed(`${entry.at} ${entryText(entry)}`, 240)),
    unfinished_tasks: [...run.tasks.values()]
      .filter(({ state }) => state !== 'done' && state !== 'todo')
      .slice(0, MOST_SIGNS)
      .map((entry) => listed(entryText(entry), 240)),
  }));
}

/** For a session's report: what was spent since then, and each run that was at work. Empty if none was. */
export function runsSince(project: Project, since: Date): string[] {
  const runs: Run[] = [];
  for (const run of runsFromEnd(project, entriesFromEnd(project), since.getTime())) {
    const isRecent = Date.parse(run.updatedAt) >= since.getTime();
    // A review can start and end in the middle of a longer run, so only an old run of the runner ends the search.
    if (!isRecent && run.start?.verb !== 'review') break;
    if (isRecent && isInScope(project, run.start)) runs.push(run);
  }
  if (!runs.length) return [];
  const failures = runs.flatMap(({ failedVerdicts }) =>
    failedVerdicts.filter(({ at }) => Date.parse(at) >= since.getTime()),
  );
  const total = runs.map(({ spend }) => spend).reduce(addSpend, noSpend());
  return [`In all: ${spendText(total)}`, ...runs.map(runText), ...failures.map(entryText)];
}
