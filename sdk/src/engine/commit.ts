import { lstatSync } from 'node:fs';
import { join, posix } from 'node:path';
import { printable, withoutRoleMarkers } from '../documents/safe-text.ts';
import { GsdError } from '../errors.ts';
import { checkoutOf, isPlanningPath, isPresent, isTracked } from '../project/checkout.ts';
import { loadConfig } from '../project/config.ts';
import { kindOf, sameFileAs, TEMP_SUFFIX, unlessMissing } from '../project/disk.ts';
import {
  askGit,
  type GitPlace,
  type GitResult,
  git,
  gitFailure,
  gitLine,
  isRepository,
  literalPath,
  PATHS_FROM_INPUT,
  pathInput,
  splitNul,
  tryGit,
} from '../project/git.ts';
import { KEY_STORE, RUNTIME_DIR } from '../project/layout.ts';
import type { Project } from '../project/project.ts';
import {
  commitOf,
  exclusively,
  openRepository,
  type Repository,
  requireIdle,
  withOwnIndex,
} from '../project/repository.ts';
import { isAtOrUnder } from '../project/staging.ts';
import { saveSnapshot } from './git/snapshots.ts';

export interface CommitOptions {
  amend?: boolean;
  noVerify?: boolean;
  /** Commit although `commit_docs` is false. */
  force?: boolean;
  /** Commit what is staged for the paths, and not what is in the working tree. */
  respectStaged?: boolean;
  /** Leave out `.planning/`, even where a named folder holds it. */
  withoutPlanning?: boolean;
}

export type CommitResult =
  { committed: true; hash: string; message: string; files: string[] } | { committed: false; reason: string };

/** Another query may be in the middle of a write while a whole folder is committed. */
const isTransient = (path: string): boolean =>
  path.endsWith(TEMP_SUFFIX) || isAtOrUnder(path, RUNTIME_DIR) || (isPlanningPath(path) && path.endsWith('.lock'));

const IN_MAIN_CHECKOUT = 'planning files are in the main checkout';

const skipped = (reason: string): CommitResult => ({ committed: false, reason });

/** Commits the given project paths and nothing else, unless the project keeps its planning files out of git. */
export async function commitDocs(
  project: Project,
  message: string,
  paths: readonly string[],
  options: CommitOptions = {},
): Promise<CommitResult> {
  if (!options.force && !loadConfig(project).get('commit_docs')) return skipped('commit_docs disabled');
  const checkout = checkoutOf(project);
  if (!(await isRepository(checkout)))
    throw new GsdError(
      'git_failed',
      `${project.root} is not in a git repository, or git is not installed. Run git init, or set commit_docs to false.`,
    );
  // A commit never lands on another checkout's branch.
  const withoutPlanning = checkout.root !== project.root;
  if (withoutPlanning && paths.every(isPlanningPath)) return skipped(IN_MAIN_CHECKOUT);
  return commitPaths(checkout, message, paths, { withoutPlanning, ...options });
}

/** For a query whose write has already succeeded: a commit that fails is reported, and does not undo it. */
export async function commitAfterWrite(
  project: Project,
  message: string,
  paths: readonly string[],
): Promise<{ committed: boolean; hash?: string; reason?: string }> {
  try {
    if (!loadConfig(project).get('commit_docs')) return skipped('commit_docs disabled');
    if (checkoutOf(project).root !== project.root) return skipped(IN_MAIN_CHECKOUT);
    if (!(await isRepository(project))) return skipped('not a git repository');
    const result = await commitPaths(project, message, paths);
    return result.committed ? { committed: true, hash: result.hash } : result;
  } catch (error) {
    if (!(error instanceof GsdError)) throw error;
    project.host.warn(`${paths.join(', ')} was saved but not committed. ${error.message}`);
    return skipped(error.message);
  }
}

/** The paths that are neither on disk nor known to git, which are most likely mistyped. */
export async function unknownPaths(place: GitPlace, paths: readonly string[]): Promise<string[]> {
  const unknown: string[] = [];
  for (const path of paths)
    if (!isPresent(join(place.root, path)) && !(await isTracked(place, path))) unknown.push(path);
  return unknown;
}

/** git passes over a folder that has a repository of its own without a word, which would look like "nothing to commit". */
export function refuseInnerRepository(place: GitPlace, innermost: string): void {
  for (let folder = innermost; folder !== '.'; folder = posix.dirname(folder))
    if (isPresent(join(place.root, folder, '.git')))
      throw new GsdError(
        'git_failed',
        `${folder} is a git repository of its own. List it in sub_repos, and use commit-task.`,
      );
}

/** A repository may be the home folder, or hold the file that the store is a link to. */
function refuseKeyStore({ host, root }: Repository, files: readonly string[]): void {
  const isKeyStore = sameFileAs(join(host.home, KEY_STORE));
  for (const file of files) {
    const stats = unlessMissing(() => lstatSync(join(root, file)));
    if (stats && isKeyStore(stats))
      throw new GsdError(
        'path_refused',
        `${file} holds your API keys, so nothing was committed. Add it to .gitignore.`,
      );
  }
}

export const cleanMessage = (written: string): string => withoutRoleMarkers(printable(written)).trim();

/** Commits paths in any repository. Other staged work stays staged, and a refused commit leaves the index as it was. */
export async function commitPaths(
  place: GitPlace,
  written: string,
  paths: readonly string[],
  options: CommitOptions = {},
): Promise<CommitResult> {
  const message = cleanMessage(written);
  if (!message && !options.amend) throw new GsdError('sdk_missing_arg', 'The commit message is empty.');
  // To git, no paths means all of them.
  if (!paths.length) return skipped('nothing to commit');
  const repo = await openRepository(place);
  return exclusively(repo, async () => {
    requireIdle(repo, 'rebase');
    const head = await commitOf(repo, 'HEAD');
    const hasHead = head !== undefined;
    const { files, untracked, ignored } = await findChanges(repo, paths, hasHead, options);
    if (!files.length)
      return skipped(
        ignored.length ? 'ignored by git' : options.respectStaged ? 'nothing staged' : 'nothing to commit',
      );
    refuseKeyStore(repo, files);
    if (ignored.length) repo.host.warn(`git ignores ${ignored.join(', ')}, which was left out of the commit.`);

    if (options.amend && head) await saveSnapshot(repo, 'amend', head);
    const flags = [
      ...(options.amend ? ['--amend', '--no-edit'] : ['--cleanup=whitespace', '--message', message]),
      ...(options.noVerify ? ['--no-verify'] : []),
    ];
    const result = options.respectStaged
      ? await commitStaged(repo, flags, files, hasHead)
      : await commitWorkingTree(repo, flags, files, untracked);
    if (result.code !== 0) {
      if (/^(?:nothing|no changes) (?:added )?to commit/m.test(result.stdout)) return skipped('nothing to commit');
      throw gitFailure('commit', result);
    }
    // The summary line names our own commit, even if a hook or a person has committed since.
    const hash =
      /^\[\S+(?: HEAD| \(root-commit\))? ([0-9a-f]{4,})\] /m.exec(result.stdout)?.[1] ??
      (await gitLine(repo, ['rev-parse', '--short', 'HEAD']));
    const kept = options.amend && (await git(repo, ['log', '-1', '--no-show-signature', '--format=%B', hash, '--']));
    return { committed: true, hash, message: kept ? kept.trim() : message, files };
  });
}

async function findChanges(
  repo: Repository,
  paths: readonly string[],
  hasHead: boolean,
  { respectStaged, withoutPlanning }: CommitOptions,
): Promise<{ files: string[]; untracked: string[]; ignored: string[] }> {
  const wanted = (path: string): boolean => !isTransient(path) && !(withoutPlanning && isPlanningPath(path));
  const listed = async (...args: string[]): Promise<string[]> =>
    splitNul(await git(repo, [...args, '-z', '--', ...paths.map(literalPath)])).filter(wanted);
  const diff = ['diff', '--name-only', '--relative', '--no-renames', '--ignore-submodules=dirty'];
  const [others, changed, dropped]: [string[], string[], string[]] = await Promise.all([
    respectStaged ? [] : listed('ls-files', '--others', '--exclude-standard'),
    respectStaged ? listed(...diff, '--cached') : hasHead ? listed(...diff, 'HEAD') : listed('ls-files'),
    respectStaged || !hasHead ? [] : listed(...diff, '--cached', '--diff-filter=D'),
  ]);
  // After `git rm --cached`, a file that git ignores is still on the disk, and a commit by path would track it again.
  const released = new Set(
    dropped.filter((path) => isPresent(join(repo.root, path)) && kindOf(join(repo.root, path)) !== 'directory'),
  );
  // A name with a final slash is a repository of its own, which would go in as a bare pointer.
  const untracked = others.filter((path) => !path.endsWith('/'));
  const files = [...new Set([...untracked, ...changed.filter((path) => !released.has(path))])].sort();
  const ignored: string[] = [];
  for (const path of paths.filter(wanted)) {
    if (path === '.' || files.some((file) => isAtOrUnder(file, path)) || !isPresent(join(repo.root, path))) continue;
    if ((await askGit(repo, ['check-ignore', '--quiet', '--', `./${path}`])) !== undefined) ignored.push(path);
    else refuseInnerRepository(repo, others.includes(`${path}/`) ? path : posix.dirname(path));
  }
  return { files, untracked, ignored };
}

async function commitWorkingTree(
  repo: Repository,
  flags: string[],
  files: string[],
  untracked: string[],
): Promise<GitResult> {
  if (untracked.length) await git(repo, ['add', '--intent-to-add', ...PATHS_FROM_INPUT], pathInput(untracked));
  const result = await tryGit(repo, ['commit', '--only', ...flags, ...PATHS_FROM_INPUT], pathInput(files));
  if (result.code !== 0 && untracked.length)
    await tryGit(repo, ['rm', '--cached', '--quiet', ...PATHS_FROM_INPUT], pathInput(untracked));
  return result;
}

/** `git commit <path>` would take the working tree's version, so this commits from an index of its own. */
async function commitStaged(repo: Repository, flags: string[], files: string[], hasHead: boolean): Promise<GitResult> {
  const chosen = new Set(files);
  const changes = await git(repo, ['diff', '--cached', '--raw', '--relative', '--no-abbrev', '--no-renames', '-z']);
  const entries = [...changes.matchAll(/:\d+ (\d+) \w+ (\w+) \w+\0([^\0]+)\0/g)].flatMap(([, mode, id, path = '']) =>
    chosen.has(path) ? [`${mode} ${id}\t${repo.prefix}${path}\0`] : [],
  );
  return withOwnIndex(repo, async (apart) => {
    await git(apart, ['read-tree', hasHead ? 'HEAD' : '--empty']);
    await git(apart, ['update-index', '-z', '--index-info'], entries.join(''));
    return tryGit(apart, ['commit', ...flags]);
  });
}
