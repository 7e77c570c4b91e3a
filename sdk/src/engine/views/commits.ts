import { relative } from 'node:path';
import { GsdError } from '../../errors.ts';
import { git, isRepository, literalPath } from '../../project/git.ts';
import { PLANNING } from '../../project/layout.ts';
import type { Project } from '../../project/project.ts';
import { commitOf } from '../../project/repository.ts';
import { toPosix } from '../../project/root.ts';

export interface PlanningCommit {
  hash: string;
  /** The author's, in ISO 8601. */
  date: string;
  author: string;
  subject: string;
  /** The first of the planning files that it changed, from the project's root. */
  files: string[];
  file_count: number;
}

export interface CommitPage {
  /** False where there is none, or no git. */
  repository: boolean;
  commits: PlanningCommit[];
  page: number;
  more: boolean;
}

const PAGE = 50;
const MAX_FILES = 40;
/** git reads a larger count wrongly. */
const MAX_SKIPPED = 2 ** 31 - 1;

/** The commits that changed planning files, newest first. */
export async function planningCommits(project: Project, page: number): Promise<CommitPage> {
  const skipped = (page - 1) * PAGE;
  if (skipped > MAX_SKIPPED) throw new GsdError('usage', `There is no page ${page}.`);
  const repository = await isRepository(project);
  if (!repository || !(await commitOf(project, 'HEAD'))) return { repository, commits: [], page, more: false };
  const folder = toPosix(relative(project.root, project.locate(PLANNING)));
  const log = await git(project, [
    ...['log', '-z', '--no-show-signature', '--no-follow', '--encoding=UTF-8', '--format=/%H%n%aI%n%an%n%s'],
    ...['--name-only', '--no-renames', '--relative', '--root', `--skip=${skipped}`, `--max-count=${PAGE + 1}`],
    ...['HEAD', '--', literalPath(folder)],
  ]);
  const commits: PlanningCommit[] = [];
  // No path starts with a slash, so one marks the start of a commit.
  for (const item of log.split('\0')) {
    const last = commits.at(-1);
    if (item.startsWith('/')) {
      const [hash = '', date = '', author = '', subject = ''] = item.slice(1).split('\n');
      commits.push({ hash, date, author, subject, files: [], file_count: 0 });
    } else if (item && last && ++last.file_count <= MAX_FILES)
      last.files.push(PLANNING + item.replace(/^\n/, '').slice(folder.length));
  }
  return { repository, commits: commits.slice(0, PAGE), page, more: commits.length > PAGE };
}
