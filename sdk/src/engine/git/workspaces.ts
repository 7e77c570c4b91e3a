import { mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { decode } from '../../documents/encoding.ts';
import {
  formatWorkspace,
  readWorkspace,
  type WorkspaceManifest,
  type WorkspaceMember,
} from '../../documents/workspace.ts';
import { GsdError, inFile } from '../../errors.ts';
import { isPresent } from '../../project/checkout.ts';
import { isInside, kindOf, readBytes, realPath, removeIfEmpty, unlessMissing } from '../../project/disk.ts';
import { type GitPlace, git, placeAt, tryGit } from '../../project/git.ts';
import { type Host, today } from '../../project/host.ts';
import { PLANNING, WORKSPACE_FILE } from '../../project/layout.ts';
import { isFolderName } from '../../project/open.ts';
import type { Project } from '../../project/project.ts';
import { locateForWriting } from '../../project/recovery.ts';
import { openRepository, requireHead } from '../../project/repository.ts';
import { isBranchName } from '../branch-names.ts';
import { localBranch, originBranch } from './branches.ts';

export const workspaceBase = ({ home }: Host): string => join(home, 'gsd-workspaces');

export interface Workspace extends WorkspaceManifest {
  name: string;
  /** Its entry under the base, which is a link if it was made with `--path`. */
  entry: string;
  path: string;
  hasManifest: boolean;
}

function entryFor(host: Host, name: string): string {
  if (isFolderName(name)) return join(workspaceBase(host), name);
  throw new GsdError(
    'usage',
    `${JSON.stringify(name)} cannot name a workspace. Use letters, digits, "-", "_" and ".".`,
  );
}

function load(name: string, entry: string): Workspace {
  const path = realPath(entry);
  const file = join(path, WORKSPACE_FILE);
  const bytes = readBytes(file);
  return {
    name,
    entry,
    path,
    hasManifest: bytes !== undefined,
    ...inFile(file, () => readWorkspace(bytes ? decode(bytes).text : '')),
  };
}

export function listWorkspaces(host: Host): Workspace[] {
  const base = workspaceBase(host);
  const names = (unlessMissing(() => readdirSync(base)) ?? []).sort();
  return names.map((name) => load(name, join(base, name))).filter(({ hasManifest }) => hasManifest);
}

export function requireWorkspace(host: Host, name: string): Workspace {
  const entry = entryFor(host, name);
  if (kindOf(entry) === 'directory') return load(name, entry);
  const known = listWorkspaces(host).map((workspace) => workspace.name);
  throw new GsdError(
    'not_found',
    `There is no workspace ${name} in ${workspaceBase(host)}. Known: ${known.join(', ') || 'none'}.`,
  );
}

async function sourceOf(project: Project, typed: string): Promise<GitPlace> {
  const folder = project.locate(project.argument(typed));
  if (kindOf(folder) !== 'directory')
    throw new GsdError('file_not_found', `${typed} is not a folder in ${project.root}.`);
  const repo = await openRepository(placeAt(project, folder));
  if (repo.top !== folder && folder !== project.root)
    throw new GsdError(
      'git_failed',
      `${typed} is a folder in the repository ${repo.top}. Name a repository, or "." for this one.`,
    );
  await requireHead(repo);
  return placeAt(project, repo.top);
}

/** Adds one member, and leaves in `undo` how to take back what it did to the source repository. */
async function addMember(
  source: GitPlace,
  folder: string,
  { branch, strategy }: WorkspaceMember,
  undo: (() => Promise<unknown>)[],
): Promise<void> {
  if (strategy === 'clone') {
    await git(source, ['clone', '--quiet', '--origin', 'origin', '--', source.root, folder]);
    const clone = placeAt(source, folder);
    const exists = (await localBranch(clone, branch)) ?? (await originBranch(clone, branch));
    await git(clone, ['switch', '--quiet', ...(exists ? [] : ['--no-track', '--create']), branch]);
    return;
  }
  const exists = await localBranch(source, branch);
  if (!exists) undo.push(() => tryGit(source, ['branch', '--delete', branch]));
  undo.push(() => tryGit(source, ['worktree', 'remove', '--force', folder]));
  await git(source, [
    'worktree',
    'add',
    '--quiet',
    ...(exists ? [folder, branch] : ['--no-track', '-b', branch, folder]),
  ]);
}

/** Makes a folder with a copy of each repository and a `.planning/` of its own. If a step fails, none of it is kept. */
export async function createWorkspace(
  project: Project,
  asked: { name: string; repos: readonly string[]; strategy: string; branch?: string; path?: string },
): Promise<{ name: string; path: string } & WorkspaceManifest> {
  const { host } = project;
  const { name, strategy, branch = `workspace/${name}` } = asked;
  const entry = entryFor(host, name);
  if (!isBranchName(branch))
    throw new GsdError('usage', `${JSON.stringify(branch)} cannot be a branch name. Give another with --branch.`);
  if (asked.path?.startsWith('-'))
    throw new GsdError(
      'usage',
      `The path ${asked.path} begins with a dash, like a flag. If you mean it, write ./${asked.path}.`,
    );
  const wanted = realPath(resolve(host.cwd, asked.path?.replace(/^~(?=\/)/, () => host.home) ?? entry));
  const path = isInside(realPath(workspaceBase(host)), wanted) ? wanted : locateForWriting(project, wanted);
  const taken = [entry, path].find(isPresent);
  if (taken) throw new GsdError('already_exists', `${taken} exists. Choose another name, or remove that workspace.`);

  const members = new Map<string, GitPlace>();
  for (const typed of asked.repos) {
    const source = await sourceOf(project, typed);
    const folder = basename(source.root);
    if (members.has(folder))
      throw new GsdError('usage', `Two of the repositories are called ${folder}. Name each once.`);
    members.set(folder, source);
  }

  const repos: WorkspaceMember[] = [];
  const undo: (() => Promise<unknown>)[] = [];
  mkdirSync(workspaceBase(host), { recursive: true });
  mkdirSync(join(path, '..'), { recursive: true });
  // Not recursive, so that of two calls with one name only the first goes on.
  mkdirSync(path);
  try {
    for (const [folder, source] of members) {
      const member = { name: folder, source: source.root, branch, strategy };
      await addMember(source, join(path, folder), member, undo);
      repos.push(member);
    }
    mkdirSync(join(path, PLANNING));
    writeFileSync(join(path, WORKSPACE_FILE), formatWorkspace(name, today(host), { strategy, repos }));
    if (realPath(entry) !== path) symlinkSync(path, entry, 'junction');
  } catch (error) {
    for (const step of undo.reverse()) await step();
    rmSync(path, { recursive: true, force: true });
    removeIfEmpty(join(path, '..'));
    throw error;
  }
  return { name, path, strategy, repos };
}
