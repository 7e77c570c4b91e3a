import { extname, join, resolve } from 'node:path';
import { tryJson, valueAt } from '../documents/json.ts';
import { loadConfig } from '../project/config.ts';
import { kindOf, readBytes, realPath } from '../project/disk.ts';
import { git, isRepository } from '../project/git.ts';
import { storedKey } from '../project/key-store.ts';
import type { Project } from '../project/project.ts';
import { sourceFiles } from '../project/source-tree.ts';
import { SEARCH_KEYS } from './config-edit.ts';

// What a folder already holds when a project is started in it.

const CODE_EXTENSIONS =
  'ts tsx mts cts js jsx mjs cjs vue svelte astro py go rs swift java kt scala groovy clj c cc cpp h hpp m cs fs vb rb ' +
  'php pl lua dart ex exs erl hs ml zig nim r jl gd sol ino tf sh ps1 sql html';
const PACKAGE_FILES =
  'package.json deno.json requirements.txt pyproject.toml setup.py pipfile cargo.toml go.mod package.swift pom.xml ' +
  'build.gradle build.gradle.kts build.sbt gemfile composer.json pubspec.yaml mix.exs cmakelists.txt makefile build.zig';
const PACKAGE_EXTENSIONS = ['.csproj', '.fsproj', '.sln', '.xcodeproj', '.cabal', '.gemspec'];
/** Java's folders are the deepest in common use: `app/src/main/java/com/example/name/`. */
const CODE_DEPTH = 8;

function hasCode(project: Project): boolean {
  const extensions = new Set(CODE_EXTENSIONS.split(' '));
  for (const path of sourceFiles(project, '', CODE_DEPTH))
    if (extensions.has(extname(path).slice(1).toLowerCase())) return true;
  return false;
}

export const codebaseMaps = (project: Project): string[] =>
  project.names(project.shared('codebase'), 'file').filter((name) => name.toLowerCase().endsWith('.md'));

export type CodeFacts = Record<
  'has_existing_code' | 'has_package_file' | 'is_brownfield' | 'has_codebase_map' | 'needs_codebase_map',
  boolean
>;

export function codeFacts(project: Project): CodeFacts {
  const known = PACKAGE_FILES.split(' ');
  const code = hasCode(project);
  const packaged = project
    .list('.')
    .some(({ name }) => known.includes(name.toLowerCase()) || PACKAGE_EXTENSIONS.includes(extname(name)));
  const mapped = codebaseMaps(project).length > 0;
  return {
    has_existing_code: code,
    has_package_file: packaged,
    is_brownfield: code || packaged,
    has_codebase_map: mapped,
    needs_codebase_map: (code || packaged) && !mapped,
  };
}

export interface GitFacts {
  has_git: boolean;
  git_worktree_root: string | null;
  /** The repository starts above the project, so `git init` here would nest one in another. */
  in_nested_subdir: boolean;
}

export async function gitFacts(project: Project): Promise<GitFacts> {
  if (!(await isRepository(project))) return { has_git: false, git_worktree_root: null, in_nested_subdir: false };
  const top = realPath(resolve((await git(project, ['rev-parse', '--show-toplevel'])).replace(/\r?\n$/, '')));
  return { has_git: true, git_worktree_root: top, in_nested_subdir: top !== project.root };
}

/** Whether a search service has a key: in the settings, the environment or a file under `~/.gsd/`. None is read out. */
export function hasSearchKey(project: Project, service: keyof typeof SEARCH_KEYS): boolean {
  const { env, home } = project.host;
  const variable = SEARCH_KEYS[service];
  const stored = loadConfig(project).get(service);
  const inSettings = typeof stored === 'string' && !/^(?:true|false|)$/i.test(stored);
  if (inSettings || env[variable] || kindOf(join(home, '.gsd', variable.toLowerCase())) === 'file') return true;
  return service === 'brave_search' && storedKey(project.host, ['brave']) !== undefined;
}

/** Whether `~/.gsd/defaults.json` says how the user likes a project run, beyond what an installer puts there. */
export function hasSavedSettings({ host }: Project): boolean {
  const saved = tryJson(readBytes(join(host.home, '.gsd', 'defaults.json'))?.toString() ?? '');
  return ['mode', 'granularity', 'model_profile', 'workflow'].some((key) => valueAt(saved, [key]) !== undefined);
}

/** The indexes of what the user has already learned from spikes and sketches. */
export const findingsPaths = (project: Project): string[] =>
  ['spikes', 'sketches'].flatMap((name) => project.existing(project.shared(`${name}/MANIFEST.md`)) ?? []);
