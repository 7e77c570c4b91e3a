import { join } from 'node:path';
import { build } from 'esbuild';
import { bytecodeFor } from '../installer/bytecode.ts';
import { readBytes } from '../sdk/src/project/disk.ts';
import { CACHE_FILE, PACK_FILE } from '../sdk/src/surfaces/code-pack.ts';
import { BUILD_OPTIONS, bundleWhole } from './bundle.ts';
import { asAscii } from './factory.ts';
import { indexOf } from './pack.ts';

/** Under `dist/`. It is apart from the SDK's pack, which is copied into every install. */
const FOLDER = 'installer';

/** Node's modules that take milliseconds to load, and that a plain install does not call. They load when first used. */
const RARELY_USED = /\brequire\("node:(?:child_process|v8)"\)/g;

/** The installer as a pack of one chunk, since a run uses most of it, with its bytecode and its starter. */
export async function packInstaller(root: string): Promise<{ files: Map<string, string | Buffer>; inputs: string[] }> {
  const { files, inputs } = await bundleWhole(root, 'bin/install.ts');
  const code = [...files.values()]
    .join('')
    .replace(/^#!.*/, '')
    .replace(RARELY_USED, 'new Proxy({},{get:(_,name)=>$&[name]})');
  const pack = asAscii(`[require=>({start:function(__dirname){${code}\n}})]`);
  const index = indexOf([pack]);
  const contents = `import { runPacked } from './sdk/src/surfaces/code-pack.ts';
    runPacked(__dirname + '/../${FOLDER}', ${JSON.stringify(index)}, 0, require).start(__dirname);`;
  const starter = await build({
    ...BUILD_OPTIONS,
    stdin: { contents, resolveDir: root },
    format: 'cjs',
    banner: { js: '#!/usr/bin/env node' },
  });
  const cache = `${FOLDER}/${CACHE_FILE}`;
  return {
    inputs,
    files: new Map<string, string | Buffer>([
      [cache, bytecodeFor(Buffer.from(pack), index, readBytes(join(root, 'dist', cache)))],
      [`${FOLDER}/${PACK_FILE}`, pack],
      ['bin/install.cjs', starter.outputFiles[0]?.text ?? ''],
    ]),
  };
}
