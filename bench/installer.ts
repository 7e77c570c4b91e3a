import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE_FILE } from '../sdk/src/surfaces/code-pack.ts';
import { type Case, compare } from './measure.ts';

/** Makes V8 refuse a cache as it does another Node's, by changing the hash of its version in each chunk's bytecode. */
function estrange(path: string): void {
  const cache = readFileSync(path);
  const first = cache.readUInt32LE(8);
  for (let entry = 8; entry < first - 4; entry += 4) {
    const [start, end] = [cache.readUInt32LE(entry), cache.readUInt32LE(entry + 4)];
    if (end > start) cache.writeInt32LE(~cache.readInt32LE(start + 4), start + 4);
  }
  writeFileSync(path, cache);
}

/** Times `--claude --global` from the built package in `dist`, into an empty home, and what it leaves to the first call. */
export function reportInstaller(scratch: string, dist: string, rounds: number): void {
  const home = join(scratch, 'new-home');
  const foreign = join(scratch, 'foreign');
  cpSync(dist, foreign, { recursive: true });
  for (const folder of ['.', 'installer']) estrange(join(foreign, folder, CACHE_FILE));

  const prepare = (): void => {
    rmSync(home, { recursive: true, force: true });
    mkdirSync(home);
  };
  const install = (label: string, from: string): Case => ({
    label,
    argv: [join(from, 'bin/install.cjs'), '--claude', '--global'],
    cwd: scratch,
    prepare,
    expected: 'files created',
  });
  const assets = join(scratch, 'runtime/get-shit-done');
  const query = (label: string, before?: () => void): Case => ({
    label,
    argv: [join(assets, 'bin/gsd-sdk.cjs'), 'query', 'generate-slug', 'A b', '--raw'],
    cwd: scratch,
    prepare: before,
    expected: 'a-b',
  });
  const cases = [
    { label: 'an empty Node script', argv: [join(scratch, 'empty.cjs')], cwd: scratch, prepare },
    install('--claude --global', dist),
    install('the same, from a package built by another Node', foreign),
    query('the first query after that, which makes the bytecode', () => rmSync(join(assets, CACHE_FILE))),
    query('the second'),
  ];
  console.log(`\nInstaller\n\n${compare('Run', cases, rounds, home)}`);
}
