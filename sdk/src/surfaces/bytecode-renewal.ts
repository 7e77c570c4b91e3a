import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { compileBytecode, digestOf } from './bytecode.ts';
import { CACHE_FILE, PACK_FILE, type PackIndex } from './code-pack.ts';

/** Bytecode that is being written. While it is recent, it keeps other calls from doing the same work. */
export const PARTIAL_CACHE_FILE = `${CACHE_FILE}.part`;

/** Two Nodes may take turns, and a disk may be full. Neither is to cost every call a compilation. */
const PAUSE_MS = 10 * 60_000;

const isRecent = (path: string): boolean =>
  Math.abs(Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0)) < PAUSE_MS;

/**
 * Makes the bytecode that this call had to do without. It runs as the process exits, and never fails or prints: where
 * the folder cannot be written, it gives up before it has compiled anything.
 */
export function renewBytecode(assets: string, index: PackIndex, { env }: NodeJS.Process): void {
  const [cache, partial] = [join(assets, CACHE_FILE), join(assets, PARTIAL_CACHE_FILE)];
  try {
    if (env.GSD_NO_CACHE_WRITE || isRecent(cache) || isRecent(partial)) return;
    // A clone of a committed install has no such folder.
    const folder = dirname(cache);
    if (!statSync(folder, { throwIfNoEntry: false })) {
      mkdirSync(folder);
      writeFileSync(join(folder, '.gitignore'), '*\n');
    }
    rmSync(partial, { force: true });
    writeFileSync(partial, '', { flag: 'wx' });
    const pack = readFileSync(join(assets, PACK_FILE));
    // This very call may have been an upgrade.
    if (digestOf(pack).some((part, i) => part !== index.digest[i])) {
      rmSync(partial);
      return;
    }
    writeFileSync(partial, compileBytecode(pack, index), { flag: 'r+', flush: true });
    renameSync(partial, cache);
  } catch {
    // The next call works as this one did.
  }
}
