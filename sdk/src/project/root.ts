import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { decode } from '../documents/encoding.ts';
import { tryJson, valueAt } from '../documents/json.ts';
import { isInside, kindOf, readBytes, realPath } from './disk.ts';
import { PLANNING, WORKSPACE_FILE, WORKTREES_DIR } from './layout.ts';

/** An executor's summary can create `.planning/` in its worktree. That alone does not make the worktree a project. */
function hasPlanning(folder: string): boolean {
  if (kindOf(folder + sep + PLANNING) !== 'directory') return false;
  if (!toPosix(folder).includes(`/${WORKTREES_DIR}/`)) return true;
  return ['config.json', 'PROJECT.md', 'ROADMAP.md', 'STATE.md'].some((name) => kindOf(join(folder, PLANNING, name)));
}

function* upward(start: string, home: string): Generator<string> {
  yield start;
  // A `.planning/` in the home folder must not capture every folder below it.
  for (let folder = start; ![folder, home].includes(dirname(folder)) && folder !== home; folder = dirname(folder)) {
    yield dirname(folder);
  }
}

/** Where `.git` points, if it is a file: in a linked worktree, or a submodule. */
function pointedGitDir(folder: string): string | undefined {
  const dotGit = join(folder, '.git');
  const pointer = kindOf(dotGit) === 'file' ? /^gitdir: (.+)/.exec(String(readBytes(dotGit)))?.[1] : undefined;
  return pointer && resolve(folder, pointer.trim());
}

/** The git folder that a linked worktree shares, if `folder` is the root of one. A submodule shares none. */
function sharedGitDir(folder: string): string | undefined {
  const gitDir = pointedGitDir(folder);
  const common = gitDir && readBytes(join(gitDir, 'commondir'))?.toString().trim();
  return gitDir && common ? realPath(resolve(gitDir, common)) : undefined;
}

/** A bare repository has no main checkout. */
const mainCheckout = (shared: string | undefined): string | undefined =>
  shared && basename(shared) === '.git' ? dirname(shared) : undefined;

/** Whether a project takes in a repository below it: as one of its `sub_repos`, or as a member of its workspace. */
function claims(parent: string, repository: string): boolean {
  if (dirname(repository) === parent && kindOf(join(parent, WORKSPACE_FILE))) return true;
  const bytes = readBytes(join(parent, PLANNING, 'config.json'));
  const config = bytes && tryJson(decode(bytes).text);
  const listed = [valueAt(config, ['sub_repos']), valueAt(config, ['planning', 'sub_repos'])].flat();
  return listed.some((name) => typeof name === 'string' && isInside(resolve(parent, name), repository));
}

function search(start: string, home: string, followLinks: boolean): string | undefined {
  let repository: string | undefined;
  let linked: { top: string; root: string | undefined } | undefined;
  for (const folder of upward(start, home)) {
    if (hasPlanning(folder)) {
      if (linked?.root && !claims(folder, linked.top)) return linked.root;
      return !repository || claims(folder, repository) ? folder : undefined;
    }
    if (repository || !kindOf(join(folder, '.git'))) continue;
    const shared = sharedGitDir(folder);
    const main = followLinks ? mainCheckout(shared) : undefined;
    if (!shared) repository = folder;
    else if (main) linked ??= { top: folder, root: search(join(main, relative(folder, start)), home, false) };
  }
  return linked?.root;
}

/**
 * The nearest folder upward with `.planning/`, within the git repository. A linked worktree without one belongs to
 * the project of its main checkout. With no project, the start itself.
 */
export const findRoot = (start: string, home: string): string =>
  hasPlanning(start) ? start : (search(start, home, true) ?? start);

/** The root's counterpart in the linked worktree that holds `cwd`, when the root itself is in the main checkout. */
export function checkoutRoot(root: string, cwd: string): string {
  for (const folder of upward(cwd, '')) {
    if (folder === root) break;
    if (!kindOf(join(folder, '.git'))) continue;
    const main = mainCheckout(sharedGitDir(folder));
    return main && isInside(main, root) && !isInside(folder, root) ? join(folder, relative(main, root)) : root;
  }
  return root;
}

/** The folders in which git writes when it commits from `cwd`. */
export function gitFolders(cwd: string): string[] {
  const top = [...upward(cwd, '')].find((folder) => kindOf(join(folder, '.git')));
  return top ? [pointedGitDir(top) ?? join(top, '.git'), sharedGitDir(top) ?? []].flat().map(realPath) : [];
}

export const toPosix = (path: string): string => (sep === '/' ? path : path.replaceAll(sep, '/'));
