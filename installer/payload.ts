import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { AgentModel } from '../sdk/src/engine/models.ts';
import { BARE_CALLS_NOTE } from '../sdk/src/engine/sdk-call.ts';
import type { InstallFacts } from '../sdk/src/project/assets.ts';
import { readBytes } from '../sdk/src/project/disk.ts';
import { type InstallSource, SOURCE_PATH_FILE } from '../sdk/src/project/install-source.ts';
import { PARTIAL_CACHE_FILE } from '../sdk/src/surfaces/bytecode-renewal.ts';
import { CACHE_FILE } from '../sdk/src/surfaces/code-pack.ts';
import { type BytecodeSource, bytecodeSource } from './bytecode.ts';
import { type Content, packagedFile } from './changes/content.ts';
import { launcherScript, OWN_FOLDER, sdkInvocation } from './launcher.ts';
import { type Profile, select } from './profiles.ts';
import { createCompiler } from './prompts/compile.ts';
import { commandFiles, isTooLong } from './prompts/delivery.ts';
import type { Sources } from './prompts/model.ts';
import { promptStore } from './prompts/store.ts';
import { queryLauncher } from './query-launcher.ts';
import { runtimeFacts } from './runtimes/index.ts';
import type { Machine, OutputFile, SettingsEntry } from './runtimes/runtime.ts';
import { detectSource, recordedSource } from './source.ts';
import type { Target } from './target.ts';
import { WINDOWS_QUOTING } from './windows.ts';

/** What the built package has to install. */
export interface Kit {
  version: string;
  /** Where the package itself came from. */
  origin: InstallSource;
  sources: Sources;
  /** The SDK's bundles, by path under `get-shit-done/`. */
  programs: Map<string, Content>;
  bytecode: BytecodeSource;
}

/** Everything that an install consists of, by path under the runtime's root. */
export interface Payload {
  files: Map<string, Content>;
  /**
   * Files made for this machine alone. They hold nothing of the user's, so they are replaced without a check. One
   * with no content is for the SDK to make, and for an uninstall to remove.
   */
  derived: Map<string, Content | undefined>;
  settings: SettingsEntry[];
  source: InstallSource;
}

export interface Choices {
  profile?: Profile;
  avoidsSkills?: boolean;
  /** By agent. */
  models?: ReadonlyMap<string, AgentModel>;
}

export function loadKit(dist: string): Kit {
  const { version, sources, index } = JSON.parse(readFileSync(join(dist, 'kit.json'), 'utf8'));
  const paths = ['bin', 'lib'].flatMap((folder) => readdirSync(join(dist, folder)).map((name) => `${folder}/${name}`));
  const programs = paths.filter((path) => path !== 'bin/install.cjs').sort();
  return {
    version,
    origin: detectSource(dist),
    sources,
    programs: new Map(programs.map((path) => [path, packagedFile(join(dist, path), path.startsWith('bin/'))])),
    bytecode: bytecodeSource(dist, index),
  };
}

/** Compiles the kit for one target. It writes nothing. */
export function buildPayload(
  { version, origin, sources, programs, bytecode }: Kit,
  { runtime, scope, root }: Target,
  machine: Machine,
  allowSdk: boolean,
  { profile = 'full', models, avoidsSkills }: Choices = {},
): Payload {
  const launcher = queryLauncher({ runtime, scope, root }, machine);
  const { sdk, sdkWords } = launcher ?? sdkInvocation(scope, root, runtime.localRoot, machine);
  const install = { scope, sdk, sdkWords, avoidsSkills };
  const onWindows = launcher ? ', on Windows through `node`' : '';
  const note = [
    ...(scope === 'local' ? [`Run SDK calls from the folder that holds \`${runtime.localRoot}/\`${onWindows}.`] : []),
    ...(machine.platform === 'win32' ? [WINDOWS_QUOTING] : []),
  ].join(' ');
  const spawn = (models?.size && runtime.spawnFixed) || runtime.spawn;
  const { commands, agents: native, dialect } = select(sources, { ...runtime, spawn }, profile);
  const compiler = createCompiler(sources, dialect, install.sdk, note);
  const agents = native.flatMap((agent) => {
    const file = runtime.agent?.({ ...agent, body: compiler.prompt(agent) }, models?.get(agent.name));
    return file ? [{ name: agent.name, ...file }] : [];
  });
  const allowed = allowSdk ? runtime.allow?.(install) : undefined;
  const source = recordedSource(origin, scope);
  const facts: InstallFacts = {
    version,
    runtime: runtime.id,
    scope,
    source,
    runtimes: runtimeFacts(),
    commands: dialect.onlyCommands,
    modelAliases: runtime.modelAliases ?? false,
    fixedModels: models?.size ? true : undefined,
    agentsDir: `../${posix.dirname(agents[0]?.path ?? 'agents/')}`,
    agents: Object.fromEntries(agents.map(({ name, path }) => [name, posix.basename(path)])),
  };
  const store = promptStore(sources, compiler);
  const withoutPaths =
    scope === 'global' &&
    (runtime.distrustsPrintedPaths || store.some(([path, text]) => path.endsWith('.md') && isTooLong(text, runtime)));
  const own: [string, string][] = [
    ...(withoutPaths
      ? promptStore(sources, createCompiler(sources, dialect, 'gsd-sdk', note), BARE_CALLS_NOTE)
      : store),
    ['install.json', `${JSON.stringify(facts, null, 2)}\n`],
    ['VERSION', `${version}\n`],
  ];
  const texts: OutputFile[] = [
    ...commands.flatMap((command) => commandFiles(command, runtime, compiler, install)),
    ...agents,
    ...(runtime.extras?.(install) ?? []),
    ...(allowed?.files ?? []),
    ...own.map(([path, text]) => ({ path: `${OWN_FOLDER}/${path}`, text })),
  ];

  const files: Payload['files'] = new Map(
    texts.map(({ path, text, formerly }) => [path, { bytes: Buffer.from(text), formerly }]),
  );
  for (const [path, file] of programs) files.set(`${OWN_FOLDER}/${path}`, file);
  if (scope === 'global' && machine.platform !== 'win32') {
    files.set(`${OWN_FOLDER}/bin/gsd-sdk`, { bytes: Buffer.from(launcherScript(machine)), executable: true });
  }
  for (const { path, text } of launcher?.programs ?? [])
    files.set(path, { bytes: Buffer.from(text), executable: true });
  const cache = `${OWN_FOLDER}/${CACHE_FILE}`;
  const derived: Payload['derived'] = new Map([
    [cache, bytecode(readBytes(join(root, cache)), runtime.sandboxesCalls ?? false)],
    [`${OWN_FOLDER}/${PARTIAL_CACHE_FILE}`, undefined],
    [`${posix.dirname(cache)}/.gitignore`, { bytes: Buffer.from('*\n') }],
  ]);
  if (!source.location)
    derived.set(`${OWN_FOLDER}/${SOURCE_PATH_FILE}`, { bytes: Buffer.from(`${JSON.stringify(origin)}\n`) });
  return { files, derived, source, settings: allowed?.settings ?? [] };
}
