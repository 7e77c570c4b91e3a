import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { kindOf } from '../sdk/src/project/disk.ts';
import { compileBytecode, headerSize, sourceOf } from '../sdk/src/surfaces/bytecode.ts';
import { CACHE_FILE, PACK_FILE, type PackIndex } from '../sdk/src/surfaces/code-pack.ts';
import { type Content, packagedFile } from './changes/content.ts';

/** A file, of which a check reads only a little. */
interface Ranges {
  length: number;
  subarray(start?: number, end?: number): Buffer;
}

function rangesOf(path: string): Ranges | undefined {
  const length = kindOf(path) === 'file' ? statSync(path).size : 0;
  if (!length) return undefined;
  return {
    length,
    subarray(start = 0, end = length) {
      const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(end, length) - start));
      const descriptor = openSync(path, 'r');
      try {
        return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, start));
      } finally {
        closeSync(descriptor);
      }
    },
  };
}

/** Whether a cache was made from this pack, and by a Node whose bytecode this one accepts. */
function isUsable(cache: Ranges | undefined, pack: Ranges | undefined, index: PackIndex): boolean {
  if (!pack || !cache || cache.length < headerSize(index)) return false;
  const header = new Uint32Array(Uint8Array.from(cache.subarray(0, headerSize(index))).buffer);
  if (index.digest.some((part, i) => part !== header[i]) || header.at(-1) !== cache.length) return false;
  const cachedData = cache.subarray(header[2], header[3]);
  const source = sourceOf(pack.subarray(0, index.ends[0]), index, 0);
  // A name of its own keeps V8 from answering out of its in-memory cache, without a look at the bytecode.
  return new Script(source, { filename: randomUUID(), cachedData }).cachedDataRejected === false;
}

/** Bytecode for the running Node: the first candidate that it accepts, else a fresh compilation. */
export const bytecodeFor = (pack: Buffer, index: PackIndex, ...candidates: (Buffer | undefined)[]): Buffer =>
  candidates.find((cache) => isUsable(cache, pack, index)) ?? compileBytecode(pack, index);

/**
 * Gives bytecode for the running Node: an install's own, else that of the package in `dist`. With neither, the SDK
 * makes its own when it is first used, so a compilation is worth its time only where `mustCompile` says that it cannot.
 */
export type BytecodeSource = (installed: Buffer | undefined, mustCompile: boolean) => Content | undefined;

export function bytecodeSource(dist: string, index: PackIndex): BytecodeSource {
  const [pack, cache] = [join(dist, PACK_FILE), join(dist, CACHE_FILE)];
  let shared: Content | undefined;
  return (installed, mustCompile) => {
    if (installed && isUsable(installed, rangesOf(pack), index)) return { bytes: installed };
    shared ??= isUsable(rangesOf(cache), rangesOf(pack), index) ? packagedFile(cache) : undefined;
    if (mustCompile) shared ??= { bytes: compileBytecode(readFileSync(pack), index) };
    return shared;
  };
}
