import { closeSync, openSync, readSync } from 'node:fs';
import { Script } from 'node:vm';

// Resolving modules and compiling them cost several times what a query's own work does. So the SDK ships as one pack
// of small chunks, of which a call reads only those it uses. Beside it goes V8's bytecode for each chunk.

/** Paths under the assets folder. */
export const PACK_FILE = 'lib/sdk.pack';
export const CACHE_FILE = 'cache/sdk.bytecode';

export interface PackIndex {
  /** A digest of the pack. V8 checks only a source's length, so this is what ties a cache to its code. */
  digest: [number, number];
  /** The offset at which each chunk ends. A chunk's number is its place here. */
  ends: number[];
}

/** A module's number is its chunk's times this, plus its place in the chunk. */
export const CHUNK_SLOTS = 32;

/** Takes a module's number or a built-in's name, and gives its exports. */
type Loader = (id: string | number) => object;

type Renewal = { renewBytecode(assets: string, index: PackIndex, running: NodeJS.Process): void };

/** A module. `folder` stands for `__dirname`. */
type Factory = (load: Loader, folder: string) => object;

/**
 * Runs one module of the pack in `assets`, and those that it uses. `builtIn` loads Node's own modules.
 *
 * A cache starts with 32-bit numbers: the pack's digest, where the first chunk's bytecode starts, and where each
 * chunk's ends. Without a cache, or with one from other code or another Node, everything still works, only slower,
 * and the module `renewal` makes a new one at the end. A library gets none, since the process is not its own.
 * This is the one part that is compiled on every call, which is why it has so few functions.
 */
export function runPacked(
  assets: string,
  index: PackIndex,
  entry: number,
  builtIn: (id: string) => object,
  renewal?: number,
): object {
  const pack = openSync(`${assets}/${PACK_FILE}`, 'r');
  const header = new Uint32Array(3 + index.ends.length);
  let cache = -1;
  try {
    cache = openSync(`${assets}/${CACHE_FILE}`, 'r');
    readSync(cache, header, 0, header.byteLength, 0);
  } catch {
    header.fill(0);
  }
  // A plugin may be loaded by Bun, whose engine is not V8.
  const isV8 = !('Bun' in globalThis);
  let isCached = header[0] === index.digest[0] && header[1] === index.digest[1] && isV8;
  const chunks = new Map<number, Factory[]>();
  const loaded = new Map<string | number, object>();

  const load: Loader = (id) => {
    const known = loaded.get(id);
    if (known) return known;
    if (typeof id === 'string') {
      loaded.set(id, builtIn(id));
      return load(id);
    }
    const number = Math.floor(id / CHUNK_SLOTS);
    if (!chunks.has(number)) {
      const source = readRange(pack, index.ends[number - 1], index.ends[number])?.toString();
      const cachedData = isCached ? readRange(cache, header[number + 2], header[number + 3]) : undefined;
      const script = new Script(source || '[]', { filename: `${PACK_FILE}#${number}`, cachedData });
      if (id === entry && renewal && source && script.cachedDataRejected !== false && isV8) {
        // Windows replaces no file that is open.
        if (cache >= 0) closeSync(cache);
        isCached = false;
        process.once('exit', (load(renewal) as Renewal).renewBytecode.bind(null, assets, index, process));
      }
      chunks.set(number, script.runInThisContext());
    }
    const exports = chunks.get(number)?.[id % CHUNK_SLOTS]?.(load, `${assets}/bin`);
    if (!exports) throw new Error(`${assets}/${PACK_FILE} is damaged. Run the installer again.`);
    loaded.set(id, exports);
    return exports;
  };
  return load(entry);
}

/** Undefined if the file ends too soon. */
function readRange(descriptor: number, start = 0, end = 0): Buffer | undefined {
  const bytes = Buffer.allocUnsafe(Math.max(0, end - start));
  return readSync(descriptor, bytes, 0, bytes.length, start) === bytes.length ? bytes : undefined;
}
