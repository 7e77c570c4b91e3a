import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { bytecodeFor } from '../installer/bytecode.ts';
import { checkSources } from '../installer/prompts/check.ts';
import { createCompiler } from '../installer/prompts/compile.ts';
import { readSources } from '../installer/prompts/read.ts';
import { promptStore } from '../installer/prompts/store.ts';
import { runtimeFacts } from '../installer/runtimes/index.ts';
import type { InstallFacts } from '../sdk/src/project/assets.ts';
import { kindOf, readBytes, replaceFile } from '../sdk/src/project/disk.ts';
import { acquireLock } from '../sdk/src/project/lock.ts';
import { RELEASE_FILE } from '../sdk/src/project/release.ts';
import { toPosix } from '../sdk/src/project/root.ts';
import { PLUGINS_FILE } from '../sdk/src/run/launch/plugins/module.ts';
import { SUPERVISOR_FILE } from '../sdk/src/run/launch/supervisor.ts';
import { CACHE_FILE, PACK_FILE } from '../sdk/src/surfaces/code-pack.ts';
import { WRITER_FILE } from '../sdk/src/surfaces/mcp/writer.ts';
import { bundleWhole } from './bundle.ts';
import { declarationsOf } from './declarations.ts';
import { asAscii } from './factory.ts';
import { FAMILIES_FILE, familyTable } from './families.ts';
import { packInstaller } from './installer-pack.ts';
import { bundleMcp } from './mcp-bundle.ts';
import { bundlePacked } from './pack.ts';
import { releaseOf } from './release.ts';
import { bundleServer } from './server-bundle.ts';
import { bundleWeb } from './web-bundle.ts';

const root = resolve(import.meta.dirname, '..');
const dist = join(root, 'dist');
const LIBRARY = 'sdk/src/surfaces/library.ts';

/** The licence of each library that a bundle holds. */
function notices(inputs: readonly string[]): string {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const texts = [...folders].sort().map((folder) => {
    const file = readdirSync(resolve(root, folder)).find((name) => /^licen[cs]e/i.test(name));
    if (!file) throw new Error(`${folder} is bundled, but has no licence file`);
    return `## ${folder.replace(/^.*node_modules\//, '')}\n\n${readFileSync(resolve(root, folder, file), 'utf8').trim()}\n`;
  });
  return texts.join('\n');
}

/** Writes only what differs, one file at a time, so that a running test never meets half a build. */
function publish(files: Map<string, string | Buffer>): void {
  const release = acquireLock(dist, 60_000);
  try {
    for (const [path, content] of files) {
      const bytes = Buffer.from(content);
      const file = join(dist, path);
      if (readBytes(file)?.equals(bytes)) continue;
      mkdirSync(dirname(file), { recursive: true });
      replaceFile(file, bytes, path.startsWith('bin/') ? 0o755 : undefined);
    }
    for (const path of readdirSync(dist, { recursive: true, encoding: 'utf8' })) {
      if (!files.has(toPosix(path)) && kindOf(join(dist, path)) === 'file') rmSync(join(dist, path));
    }
  } finally {
    release();
  }
}

const sources = readSources(root);
const problems = checkSources(sources);
if (problems.length) throw new Error(`The prompt sources cannot be compiled:\n${problems.join('\n')}`);

const table = Buffer.from(await familyTable(root));
if (!readBytes(join(root, FAMILIES_FILE))?.equals(table)) replaceFile(join(root, FAMILIES_FILE), table);

const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const [mcp, installer, extension, sdk] = await Promise.all([
  bundleMcp(root),
  packInstaller(root),
  bundleWhole(root, 'bin/gsd-pi.ts'),
  bundlePacked(root, {
    'bin/gsd-sdk.ts': { path: 'bin/gsd-sdk.cjs' },
    'bin/gsd-tools.ts': { path: 'bin/gsd-tools.cjs' },
    'bin/gsd-hook.ts': { path: 'bin/gsd-hook.cjs', silent: true },
    'bin/gsd-mcp-write.ts': { path: WRITER_FILE },
    'bin/gsd-unit.ts': { path: SUPERVISOR_FILE },
    'bin/gsd-unit-plugins.ts': { path: PLUGINS_FILE, exports: ['forOpenCode', 'forCline', 'forPi'] },
    'hooks/runner/plugin.ts': { path: 'bin/gsd-plugin.cjs', exports: ['createPlugin'] },
    [LIBRARY]: { path: 'sdk.cjs', exports: ['createSdk', 'GsdError'] },
  }),
]);
const bundles = [await bundleServer(root), await bundleWeb(root), mcp, installer, extension, sdk];
const pack = Buffer.from(sdk.files.get(PACK_FILE) ?? '');
// The package's own SDK belongs to no runtime, and is called as `gsd-sdk`.
const neutral = createCompiler(sources, { sigil: '/', spawn: undefined, ask: undefined }, 'gsd-sdk');
const facts: InstallFacts = {
  version,
  runtime: null,
  runtimes: runtimeFacts(),
  modelAliases: true,
  agentsDir: 'prompts/agents',
  agents: Object.fromEntries(sources.agents.map(({ name }) => [name, `${name}.md`])),
};

publish(
  new Map<string, string | Buffer>([
    [CACHE_FILE, bytecodeFor(pack, sdk.index, readBytes(join(dist, CACHE_FILE)))],
    ...bundles.flatMap(({ files }) => [...files]),
    ...declarationsOf(root, LIBRARY),
    ...promptStore(sources, neutral),
    ['lib/THIRD-PARTY-LICENSES.txt', notices(bundles.flatMap(({ inputs }) => inputs))],
    [RELEASE_FILE, `${JSON.stringify(releaseOf(root, version), null, 2)}\n`],
    ['install.json', `${JSON.stringify(facts, null, 2)}\n`],
    ['kit.json', asAscii(JSON.stringify({ version, sources, index: sdk.index }))],
  ]),
);
