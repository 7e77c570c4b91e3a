import { basename, isAbsolute, relative } from 'node:path';
import { leadingWord, listedPath, looksLikePath, tidyPath } from '../documents/written-path.ts';
import { GsdError, toGsdError } from '../errors.ts';
import { isInside, realPath } from '../project/disk.ts';
import type { Project } from '../project/project.ts';
import { toPosix } from '../project/root.ts';

/** What a path in a plan or summary comes to on the disk. */
export interface Located {
  /** The path, without any remark after it. */
  path: string;
  /** What exists under that name: one file or folder, or a glob's matches. */
  found: string[];
  /** Why it could not be looked for. */
  problem?: string;
}

const MAX_FILES = 2_000;
const UNSEARCHED = ['.git', 'node_modules'];

/** The answers to a series of patterns would give these away, a letter at a time. */
const SECRET =
  /(?:^|\/)(?:\.git\/|\.env(?!.*\.(?:example|sample|template)$)(?:\.[^/]*)?$|\.(?:npmrc|netrc|pypirc|envrc)$|id_(?:rsa|dsa|ecdsa|ed25519)$|\.gsd\/(?:agent\/auth\.json|\w+_api_key)$|\.planning\/(?:.*\/)?config\.json$)|\.(?:env|pem|key|p12|pfx)$/i;

export const mayHoldSecrets = (path: string): boolean => SECRET.test(path);

function fitsWildcard(name: string, pattern: string): boolean {
  const [head = '', ...rest] = pattern.split('*');
  const tail = rest.pop() ?? '';
  let at = name.startsWith(head) ? head.length : Infinity;
  for (const part of rest) at = name.includes(part, at) ? name.indexOf(part, at) + part.length : Infinity;
  return name.endsWith(tail) && at <= name.length - tail.length;
}

const child = (folder: string, name: string): string => (folder === '.' ? name : `${folder}/${name}`);

/** Every entry under a folder. A link to a folder that was already seen is not followed. */
function walk(project: Project, top: string): string[] {
  const seen = new Set<string>();
  const entries = [top];
  for (const path of entries) {
    if (project.kind(path) !== 'directory' || seen.has(project.locate(path))) continue;
    seen.add(project.locate(path));
    for (const { name } of project.list(path)) if (!UNSEARCHED.includes(name)) entries.push(child(path, name));
    if (entries.length > MAX_FILES)
      throw new GsdError('limit_exceeded', `${top} holds over ${MAX_FILES} files. Name a narrower path.`);
  }
  return entries;
}

/** Only `*` and `**` are wild: brackets are common in the names of route files. */
function expand(project: Project, glob: string): string[] {
  const step = (folders: string[], part: string): string[] =>
    folders.flatMap((folder) => {
      if (part === '**') return walk(project, folder);
      if (!part.includes('*')) return project.existing(child(folder, part)) ?? [];
      return project.list(folder).flatMap(({ name }) => (fitsWildcard(name, part) ? [child(folder, name)] : []));
    });
  return [...new Set(glob.split('/').reduce(step, ['.']))];
}

/** A plan may have been written in another checkout. Its absolute path means the longest tail of it that is here. */
function inThisCheckout(project: Project, path: string): string | undefined {
  const parts = path.split('/');
  // A file name alone could be any project's, unless the folder above it has this project's name.
  const last = parts.length - (parts.at(-2) === basename(project.root) ? 1 : 2);
  return parts
    .map((_, i) => parts.slice(i).join('/'))
    .slice(1, last + 1)
    .find((tail) => !tail.includes('..') && project.exists(tail));
}

function lookFor(project: Project, path: string): Located {
  const outside = { path, found: [], problem: 'The path is outside the project' };
  try {
    if (path.startsWith('~/')) return outside;
    const isAbsoluteSomewhere = /^(?:[A-Za-z]:)?\//.test(path);
    const isForeign = isAbsoluteSomewhere && !(isAbsolute(path) && isInside(project.root, realPath(path)));
    const local = isForeign ? inThisCheckout(project, path) : path;
    if (local === undefined) return outside;
    const inside = toPosix(relative(project.root, project.locate(local))) || '.';
    return { path, found: project.exists(inside) ? [inside] : path.includes('*') ? expand(project, inside) : [] };
  } catch (error) {
    const { reason, message } = toGsdError(error);
    if (reason === 'unknown') throw error;
    return reason === 'path_outside_project' ? outside : { path, found: [], problem: message };
  }
}

/** Looks for what is known to be a path, though a remark may follow it. */
export function locatePath(project: Project, written: string): Located {
  const word = leadingWord(written);
  const spellings = new Set([tidyPath(written), listedPath(written), ...(looksLikePath(word) ? [tidyPath(word)] : [])]);
  const located = [...spellings].map((path) => lookFor(project, path));
  return located.find(({ found }) => found.length) ?? lookFor(project, listedPath(written));
}

/**
 * Looks for the path that a phrase starts with. Undefined when it starts with none. A bare file name may stand for
 * one of the `known` paths.
 */
export function locateMention(project: Project, written: string, known: readonly string[]): Located | undefined {
  const word = leadingWord(written);
  if (!looksLikePath(word)) {
    const whole = written.trim() ? lookFor(project, listedPath(written)) : undefined;
    return whole?.found.length ? whole : undefined;
  }
  const direct = lookFor(project, tidyPath(word));
  const fuller = direct.found.length ? [] : known.filter((path) => path.endsWith(`/${direct.path}`));
  return fuller.length ? { path: direct.path, found: fuller.flatMap((path) => lookFor(project, path).found) } : direct;
}

export interface Contents {
  texts: string[];
  /** Why some of it was not read. */
  unread?: string;
}

/** The text of the files found, and of those under the folders found. */
export function contentsOf(project: Project, { found }: Located): Contents {
  try {
    const files = found.flatMap((path) => walk(project, path)).filter((path) => project.kind(path) === 'file');
    const open = files.filter((path) => !mayHoldSecrets(toPosix(relative(project.root, project.locate(path)))));
    if (files.length && !open.length)
      return { texts: [], unread: `${files[0]} may hold secrets, so it is not searched` };
    return { texts: open.map((path) => project.mustRead(path).replaceAll('\r\n', '\n')) };
  } catch (error) {
    const { reason, message } = toGsdError(error);
    if (reason === 'unknown') throw error;
    return { texts: [], unread: message };
  }
}
