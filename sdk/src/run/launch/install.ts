import { join } from 'node:path';
import { shellWord } from '../../documents/safe-text.ts';
import { assetsOf } from '../../engine/install/place.ts';
import { localCall, withSdkCall } from '../../engine/sdk-call.ts';
import { GsdError } from '../../errors.ts';
import { FETCHED_ARGUMENTS, installFacts, readPrompt } from '../../project/assets.ts';
import { kindOf } from '../../project/disk.ts';
import { type InstallPlace, ownPlace } from '../../project/install-record.ts';
import type { Project } from '../../project/project.ts';
import { rootOf } from '../../project/runtime-places.ts';
import type { Machine } from './program.ts';
import type { RuntimeId, RuntimeInstall } from './runtime.ts';

/** Where GSD is installed for a runtime: in the project, where the running copy is, and in the user's folder. */
export function installsFor({ host, root }: Project, runtime: RuntimeId): InstallPlace[] {
  const places = installFacts(host).runtimes[runtime];
  const own = ownPlace(host);
  const roots = places ? [join(root, places.localRoot), ...(own ? [own.root] : []), rootOf(places, host)] : [];
  return [...new Set(roots)].flatMap((folder) => {
    const assets = join(folder, 'get-shit-done');
    const place = kindOf(join(assets, 'install.json')) && ownPlace({ assets });
    return place && place.runtime === runtime ? [place] : [];
  });
}

/** How an install's SDK is called from any folder. */
export function absoluteCall(place: InstallPlace, { platform }: Machine): string {
  const launcher = join(assetsOf(place), 'bin', 'gsd-sdk');
  if (platform === 'win32') return `node "${launcher.replaceAll('\\', '/')}.cjs"`;
  const word = (path: string): string => (/^[\w./:+-]+$/.test(path) ? path : shellWord(path));
  return place.scope === 'global' ? `sh ${word(launcher)}` : `node ${word(`${launcher}.cjs`)}`;
}

/** Every way in which a unit may have been told to call the SDK. */
export const sdkCalls = (places: readonly InstallPlace[], machine: Machine): string[] =>
  places.flatMap((place) => [absoluteCall(place, machine), ...(place.scope === 'local' ? [localCall(place)] : [])]);

export function openInstall({ host }: Project, place: InstallPlace, machine: Machine): RuntimeInstall {
  const assets = assetsOf(place);
  const read = (name: string): string | undefined => {
    const text = readPrompt({ ...host, assets }, name);
    return text && withSdkCall(text.replaceAll('\r\n', '\n'), place, absoluteCall(place, machine)).trimEnd();
  };
  return {
    assets,
    agent(name) {
      const text = read(`agents/${name}`);
      if (text) return text;
      throw new GsdError('prompt_not_found', `${assets} has no agent named "${name}". Run the installer again.`);
    },
    command(name, args) {
      const text = read(`commands/${name}`);
      return text?.endsWith(FETCHED_ARGUMENTS) ? text.slice(0, -FETCHED_ARGUMENTS.length) + args : text;
    },
  };
}
