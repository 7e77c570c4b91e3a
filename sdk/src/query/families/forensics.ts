import { type Timeline, timeline } from '../../engine/git/timeline.ts';
import { type RunEvidence, runEvidence } from '../../engine/ledger/recent-runs.ts';
import { reportPage } from '../../engine/listing.ts';
import { unusedSlug } from '../../engine/slug.ts';
import { today } from '../../project/host.ts';
import { defineQuery } from '../define.ts';
import { page } from '../input.ts';

function report(git: Timeline): string {
  const lists = Object.entries({
    'Commits that no branch, tag or snapshot holds': git.orphaned,
    'Files changed by several commits in a row': git.reworked,
    'Moves of HEAD': git.head_moves,
    Stashes: git.stashes,
    Snapshots: git.snapshots,
    'Latest commits': git.commits,
  }).map(([title, items]) => (items.length ? `${title}:\n- ${items.join('\n- ')}` : `${title}: none`));
  const place = `Branch: ${git.branch ?? 'none, HEAD is detached'}\nUnfinished operation: ${git.unfinished_operation ?? 'none'}`;
  return [place, ...lists].join('\n\n');
}

function runsReport(runs: RunEvidence[]): string {
  const lines = runs.flatMap(({ summary, spend, failed_verdicts, unfinished_tasks }) => [
    `- ${summary}`,
    ...[`Spent: ${spend}`, ...failed_verdicts, ...unfinished_tasks].map((line) => `  - ${line}`),
  ]);
  return runs.length ? `Headless runs, newest first:\n${lines.join('\n')}\n\n` : '';
}

export const history = defineQuery({
  name: 'forensics.history',
  summary:
    "What git and the runner's journal show of a run that went wrong: recent and orphaned commits, resets, stashes, files changed again and again, failed gates, and runs that were stuck or cut off. It also gives an unused path for the report.",
  input: { page: page() },
  async run(_input, project) {
    const pathOf = (name: string): string => project.shared(`forensics/${name}.md`);
    const name = unusedSlug(`report-${today(project.host)}`, (other) => project.exists(pathOf(other)));
    return { report_path: pathOf(name), git: (await timeline(project)) ?? null, runs: runEvidence(project) };
  },
  raw({ report_path, git, runs }, input) {
    const evidence = runsReport(runs) + (git ? report(git) : 'There is no git history.');
    return `Report path: ${report_path}\n${git || runs.length ? reportPage(evidence, input.page) : evidence}`;
  },
});
