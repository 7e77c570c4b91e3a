import { relative, resolve } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { toPosix } from '../sdk/src/project/root.ts';
import { digestOf } from '../sdk/src/surfaces/bytecode.ts';
import { CHUNK_SLOTS, PACK_FILE, type PackIndex } from '../sdk/src/surfaces/code-pack.ts';
import { BUILD_OPTIONS, type Bundles } from './bundle.ts';
import { chunksOf } from './chunks.ts';
import { dynamicImportsOf, importsOf, type Layout, toFactory } from './factory.ts';

const RENEWAL = 'sdk/src/surfaces/bytecode-renewal.ts';

const isOurs = (path: string): boolean => !path.includes('node_modules');

/** Leaves each import of one of our own modules in place, under that module's number. Libraries are bundled in. */
const byNumber = (root: string, numberOf: (path: string) => number): Plugin => ({
  name: 'module numbers',
  setup({ onResolve }) {
    onResolve({ filter: /^\..*\.ts$/ }, ({ path, resolveDir, kind }) => {
      if (kind === 'entry-point') return undefined;
      return { path: String(numberOf(toPosix(relative(root, resolve(resolveDir, path))))), external: true };
    });
  },
});

/** Entries and what is imported dynamically are taken whole. Any other module lists what is imported from it. */
function layoutOf(sources: readonly string[], entries: readonly number[]): Layout {
  const whole = new Set([...entries, ...sources.flatMap(dynamicImportsOf)]);
  const used = new Map<number, string[]>();
  for (const [module, name] of sources.flatMap(importsOf))
    used.set(module, [...new Set([...(used.get(module) ?? []), name])]);
  return (module) => (whole.has(module) ? undefined : (used.get(module) ?? []));
}

export function indexOf(chunks: readonly string[]): PackIndex {
  let end = 0;
  const ends = chunks.map(({ length }) => {
    end += length;
    return end;
  });
  return { digest: digestOf(chunks.join('')), ends };
}

/** For each entry, where its starter goes under `dist/`, what it exports if it is a library, and whether it hides a failure to start. */
type Starters = Record<string, { path: string; exports?: string[]; silent?: boolean }>;

/** Entries that share one pack (see `code-pack.ts`), each with a small starter. */
export async function bundlePacked(root: string, starters: Starters): Promise<Bundles & { index: PackIndex }> {
  const options = { ...BUILD_OPTIONS, absWorkingDir: root, format: 'esm', outdir: 'dist', outbase: '.' } as const;
  const entries = [...Object.keys(starters), RENEWAL];
  const inputs = Object.keys((await build({ ...options, entryPoints: entries })).metafile.inputs);
  const modules = inputs.filter(isOurs).sort();
  const chunks = chunksOf(modules);
  const numbers = new Map(
    chunks.flatMap((paths, chunk) => paths.map((path, slot) => [path, chunk * CHUNK_SLOTS + slot])),
  );
  const numberOf = (path: string): number => numbers.get(path) ?? -1;
  const { outputFiles } = await build({
    ...options,
    entryPoints: modules,
    plugins: [...options.plugins, byNumber(root, numberOf)],
    define: { __dirname: '$folder' },
  });
  const code = new Map(outputFiles.map(({ path, text }) => [path, text]));
  const codeOf = (path: string): string => code.get(resolve(root, 'dist', path.replace(/ts$/, 'js'))) ?? '';
  const layout = layoutOf([...code.values()], entries.map(numberOf));
  const texts = await Promise.all(
    chunks.map(
      async (paths) => `[${await Promise.all(paths.map((path) => toFactory(codeOf(path), numberOf(path), layout)))}]`,
    ),
  );
  const pack = texts.join('');
  const index = indexOf(texts);

  const files = new Map([[PACK_FILE, pack]]);
  for (const [entry, { path, exports = [], silent }] of Object.entries(starters)) {
    const assets = path.startsWith('bin/') ? "__dirname.slice(0, -'/bin'.length)" : '__dirname';
    const renewal = exports.length ? undefined : numberOf(RENEWAL);
    const run = `runPacked(${assets}, ${JSON.stringify(index)}, ${numberOf(entry)}, require, ${renewal});`;
    const contents = `import { runPacked } from './sdk/src/surfaces/code-pack.ts';
      ${exports.length ? `export const { ${exports} } = ${run}` : silent ? `try { ${run} } catch {}` : run}`;
    const banner = { js: exports.length ? '' : '#!/usr/bin/env node' };
    const starter = await build({ ...BUILD_OPTIONS, stdin: { contents, resolveDir: root }, format: 'cjs', banner });
    files.set(path, starter.outputFiles[0]?.text ?? '');
  }
  return { files, index, inputs };
}
