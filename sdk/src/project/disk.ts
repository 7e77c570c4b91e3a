import {
  closeSync,
  fchmodSync,
  fsyncSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { errorCode, naming } from '../errors.ts';

export const TEMP_SUFFIX = '.gsd-tmp';

/** Runs a file operation, with undefined for "no such file". Any other failure is thrown, never taken for empty. */
export function unlessMissing<T>(operation: () => T): T | undefined {
  try {
    return operation();
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

export const readBytes = (path: string): Buffer | undefined => unlessMissing(() => readFileSync(path));

export type Kind = 'file' | 'directory' | 'other';

export function kindOf(path: string): Kind | undefined {
  const stats = unlessMissing(() => statSync(path, { throwIfNoEntry: false }));
  return stats && (stats.isFile() ? 'file' : stats.isDirectory() ? 'directory' : 'other');
}

/** A test for one file under any of its names. A file that cannot be looked at matches nothing. */
export function sameFileAs(path: string): (other: Stats) => boolean {
  try {
    const own = statSync(path, { throwIfNoEntry: false });
    // Windows's file ids do not fit a number, so the time tells near ones apart.
    return ({ dev, ino, mtimeMs }) => ino === own?.ino && dev === own.dev && mtimeMs === own.mtimeMs;
  } catch {
    return () => false;
  }
}

/** Resolves the links in as much of a path as exists. */
export function realPath(path: string): string {
  const real = unlessMissing(() => realpathSync.native(path));
  return real ?? (dirname(path) === path ? path : join(realPath(dirname(path)), basename(path)));
}

export function isInside(folder: string, path: string): boolean {
  if (path.startsWith(folder + sep)) return true;
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** The folders that have to be made before `folder` exists, outermost first. */
export const missingFolders = (folder: string): string[] =>
  kindOf(folder) || dirname(folder) === folder ? [] : [...missingFolders(dirname(folder)), folder];

export function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch (error) {
    if (!['ENOENT', 'ENOTEMPTY', 'EEXIST', 'ENOTDIR'].includes(errorCode(error) ?? '')) throw error;
  }
}

/** Replaces a file in one step, so that a reader sees the old bytes or the new. An existing file keeps its mode. */
export function replaceFile(path: string, bytes: Uint8Array, mode?: number): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  const temp = path + TEMP_SUFFIX;
  // Whatever has the temporary name is left from a kill, or is a link that must not be written through.
  rmSync(temp, { force: true });
  try {
    const descriptor = openSync(temp, 'wx', mode ?? existing?.mode);
    try {
      writeFileSync(descriptor, bytes);
      if (existing) {
        fchmodSync(descriptor, mode ?? existing.mode);
        fsyncSync(descriptor);
      }
    } finally {
      closeSync(descriptor);
    }
    renameSync(temp, path);
  } catch (error) {
    rmSync(temp, { force: true });
    throw naming(path, error);
  }
}
