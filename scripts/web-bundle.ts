import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import type { Bundles } from './bundle.ts';

/** The dashboard's page, as the three files that `gsd-sdk server` serves. */
export async function bundleWeb(root: string): Promise<Bundles> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: ['web/main.tsx', 'web/styles/main.css'].map((file) => ({ in: file, out: 'web' })),
    outdir: 'lib',
    bundle: true,
    format: 'iife',
    // The first with `light-dark()`, which the colours are written in.
    target: ['chrome123', 'firefox120', 'safari17.5'],
    minify: true,
    legalComments: 'none',
    write: false,
    metafile: true,
  });
  return {
    files: new Map([
      ['lib/web.html', readFileSync(join(root, 'web/index.html'), 'utf8')],
      ...outputFiles.map(({ path, text }) => [`lib/${basename(path)}`, text] as const),
    ]),
    inputs: Object.keys(metafile.inputs),
  };
}
