import { readRequirements } from '../../documents/requirements.ts';
import { git, isRepository } from '../../project/git.ts';
import { loadState } from '../../project/planning-files.ts';
import type { Project } from '../../project/project.ts';
import { commitOf, countCommits } from '../../project/repository.ts';
import { listed } from '../listing.ts';
import { percentOf, sumOf } from '../progress.ts';
import { sequenceOf } from '../routing/sequence.ts';
import { milestoneInfo } from '../state-summary.ts';
import { milestoneTable, milestoneTitle, type PhaseRow, phaseRow, progressLine } from './milestone-table.ts';
import { report } from './progress-report.ts';

interface History {
  git_commits: number;
  git_first_commit_date: string | null;
}

export interface Stats extends History {
  milestone_version: string;
  milestone_name: string;
  phases: PhaseRow[];
  phases_completed: number;
  phases_total: number;
  total_plans: number;
  total_summaries: number;
  percent: number;
  plan_percent: number;
  requirements_total: number;
  requirements_complete: number;
  last_activity: string | null;
  rendered: string;
}

async function history(project: Project): Promise<History> {
  const head = (await isRepository(project)) && (await commitOf(project, 'HEAD'));
  if (!head) return { git_commits: 0, git_first_commit_date: null };
  const roots = await git(project, ['log', '--max-parents=0', '--no-show-signature', '--format=%as', head, '--']);
  return {
    git_commits: await countCommits(project, head),
    git_first_commit_date: roots.split(/\s+/).filter(Boolean).sort()[0] ?? null,
  };
}

/** Each requirement that has a box, and whether it is ticked. Those without one are for a later milestone. */
function requirementBoxes(project: Project): boolean[] {
  const { requirements } = readRequirements(project.read(project.scoped('REQUIREMENTS.md')) ?? '');
  const boxes = requirements.flatMap(({ id, item }) => (item.box ? [[id, /x/i.test(item.box.mark)] as const] : []));
  return [...new Map(boxes).values()];
}

export async function projectStats(project: Project): Promise<Stats> {
  const { phases } = sequenceOf(project);
  const { version, name } = milestoneInfo(project);
  const rows = phases.map((phase) => phaseRow(project, phase));
  const finished = rows.filter((row) => row.finished).length;
  const boxes = requirementBoxes(project);
  const met = boxes.filter(Boolean).length;
  const commits = await history(project);
  const state = loadState(project);
  const activity = state?.laterActivity?.written ?? state?.position.lastActivity;
  const figures = [
    boxes.length && `- Requirements: ${met} of ${boxes.length} complete`,
    commits.git_commits && `- Commits: ${commits.git_commits} since ${commits.git_first_commit_date}`,
    activity && `- Last activity: ${listed(activity)}`,
  ];
  return {
    milestone_version: version,
    milestone_name: name,
    phases: rows,
    phases_completed: finished,
    phases_total: rows.length,
    total_plans: sumOf(phases, 'plans'),
    total_summaries: sumOf(phases, 'summaries'),
    percent: percentOf(finished, rows.length),
    plan_percent: percentOf(sumOf(phases, 'done'), sumOf(phases, 'plans')),
    requirements_total: boxes.length,
    requirements_complete: met,
    ...commits,
    last_activity: activity ?? null,
    rendered: report(
      `# ${milestoneTitle(project)}: statistics`,
      progressLine(project),
      figures.filter(Boolean).join('\n'),
      milestoneTable(project),
    ),
  };
}
