import { printable } from '../../documents/safe-text.ts';
import { Summary } from '../../documents/summary.ts';
import { GsdError } from '../../errors.ts';
import { git, literalPath, splitNul } from '../../project/git.ts';
import { today } from '../../project/host.ts';
import { phaseFiles, phaseFolders } from '../../project/phase-folders.ts';
import { loadRoadmap, loadState } from '../../project/planning-files.ts';
import type { Project } from '../../project/project.ts';
import { change } from '../../project/transaction.ts';
import { runsSince } from '../ledger/recent-runs.ts';
import { milestoneTitle, progressLine } from '../reports/milestone-table.ts';
import { nextSection } from '../reports/progress-report.ts';
import { modifiedAt } from '../routing/freshness.ts';
import { nextAction } from '../routing/next-action.ts';
import { counted } from '../routing/step.ts';
import { unusedSlug } from '../slug.ts';
import { snapshotOf } from '../state-snapshot.ts';
import { withTypedCommands } from '../typed-command.ts';
import { listSection } from './brief.ts';
import { checkoutFacts, commitLine, commitsAfter } from './checkout-facts.ts';

const HOUR_MS = 3_600_000;

/** What each plan delivered, for the summaries that `isRecent` picks. */
const finishedPlans = (project: Project, isRecent: (path: string) => boolean): string[] =>
  phaseFolders(project).flatMap((folder) =>
    phaseFiles(project, folder.path).plans.flatMap(({ id, summary }) => {
      const path = `${folder.path}/${summary}`;
      return summary && isRecent(path) ? [`${id}: ${new Summary(project.mustRead(path)).oneLiner ?? path}`] : [];
    }),
  );

/** Writes a report on the last hours' work to `reports/`, beside any earlier one. */
export async function writeSessionReport(
  project: Project,
  hours: number,
  summary = '',
): Promise<{ path: string; commit_count: number; text: string }> {
  if (!project.hasPlanning)
    throw new GsdError('summary_no_planning', `${project.root} has no .planning/ folder. Start the project first.`);
  const since = new Date(Math.max(0, project.host.now().getTime() - hours * HOUR_MS));
  const checkout = await checkoutFacts(project);
  const commits = checkout ? (await commitsAfter(checkout, since)).reverse() : [];
  const touched = new Set(commits.flatMap(({ files }) => files));
  const tracked = new Set(
    checkout ? splitNul(await git(checkout.repo, ['ls-files', '-z', '--', literalPath(project.base)])) : [],
  );
  // A checkout resets every file's time, so the time counts only for a summary that git does not hold.
  const isRecent = (path: string): boolean =>
    tracked.has(path) ? touched.has(`${checkout?.repo.prefix}${path}`) : modifiedAt(project, path) > since.getTime();
  const state = loadState(project);
  const figures = checkout
    ? `${counted(commits.length, 'commit')}, ${counted(touched.size, 'file')} changed`
    : 'no git history';
  const text = [
    `# Session report, ${today(project.host)}`,
    `The last ${counted(hours, 'hour')}: ${figures}.`,
    printable(summary).trim(),
    loadRoadmap(project) ? `${milestoneTitle(project)}: ${progressLine(project)}` : '',
    listSection('Plans finished', finishedPlans(project, isRecent), 4_000),
    listSection('Headless runs', runsSince(project, since), 3_000),
    listSection('Commits', commits.map(commitLine), 8_000),
    listSection('Uncommitted', checkout?.uncommitted ?? []),
    listSection('Blockers', state ? snapshotOf(state).blockers : [], 2_000),
    withTypedCommands(project.host, nextSection(nextAction(project))),
  ]
    .filter(Boolean)
    .join('\n\n');
  return change(project, (tx) => {
    const pathOf = (name: string): string => tx.shared(`reports/${name}.md`);
    const path = pathOf(unusedSlug(`${today(tx.host)}-session-report`, (name) => tx.exists(pathOf(name))));
    tx.write(path, `${text}\n`);
    return { path, commit_count: commits.length, text };
  });
}
