import { createHash } from 'node:crypto';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import type { PackIndex } from './code-pack.ts';

/** Among several, chunks this large are tables, for which bytecode would only be a second copy. */
const LARGEST_CACHED_CHUNK = 200_000;

export const headerSize = ({ ends }: PackIndex): number => 4 * (3 + ends.length);

export const sourceOf = (pack: Buffer, { ends }: PackIndex, number: number): string =>
  pack.toString('latin1', ends[number - 1] ?? 0, ends[number]);

export function digestOf(pack: Buffer | string): PackIndex['digest'] {
  const hash = createHash('sha256').update(pack).digest();
  return [hash.readUInt32LE(0), hash.readUInt32LE(4)];
}

/** V8's bytecode for every function in the pack, in the form that `runPacked` reads. */
export function compileBytecode(pack: Buffer, index: PackIndex): Buffer {
  // V8 compiles a function when it is first called, unless told otherwise. The flag has to be back in its usual
  // state before the bytecode is taken, since a cache is accepted only under the flags that it records.
  setFlagsFromString('--no-lazy');
  const scripts = index.ends.map((_, number) => {
    const source = sourceOf(pack, index, number);
    return index.ends.length > 1 && source.length > LARGEST_CACHED_CHUNK
      ? undefined
      : // Under the name that `runPacked` gives it, V8 would hand back a chunk that this process has half compiled.
        new Script(source, { filename: `sdk.pack#${number}` });
  });
  setFlagsFromString('--lazy');
  const parts = scripts.map((script) => script?.createCachedData() ?? Buffer.alloc(0));
  let end = headerSize(index);
  const offsets = [0, ...parts.map(({ length }) => length)].map((length) => {
    end += length;
    return end;
  });
  return Buffer.concat([new Uint8Array(Uint32Array.of(...index.digest, ...offsets).buffer), ...parts]);
}
