import { build } from 'esbuild';
import { APP_FILE } from '../sdk/src/surfaces/http/start.ts';
import { BUILD_OPTIONS, type Bundles } from './bundle.ts';

/** hono, with the one module of ours that calls it. Every install holds a copy. */
export async function bundleServer(root: string): Promise<Bundles> {
  const { outputFiles, metafile } = await build({
    ...BUILD_OPTIONS,
    absWorkingDir: root,
    entryPoints: ['sdk/src/surfaces/http/app.ts'],
    format: 'cjs',
  });
  return { files: new Map([[APP_FILE, outputFiles[0]?.text ?? '']]), inputs: Object.keys(metafile.inputs) };
}
