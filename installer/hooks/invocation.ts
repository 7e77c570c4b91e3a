import { posix, win32 } from 'node:path';
import { OWN_FOLDER, shellQuote } from '../launcher.ts';
import type { Scope } from '../runtimes/runtime.ts';
import { checkWindowsPath } from '../windows.ts';
import { HOOK_LAUNCHER } from './launchers.ts';

// How a runtime gets from its settings, or from its plugin file, to the hooks.

export interface HookPlace {
  scope: Scope;
  root: string;
  localRoot: string;
  platform: NodeJS.Platform;
  /** The root from the home folder, if the hooks are to be found that way. */
  fromHome: string | undefined;
}

/**
 * One spelling for cmd, PowerShell and Git Bash, since a runtime may use any of them. PowerShell takes a word that
 * starts with a quote for a string and runs nothing, so only the names that need quotes get them.
 */
function windowsProgram(path: string): string {
  checkWindowsPath(path, "a hook's command");
  return path
    .split(/[\\/]/)
    .map((name) => (/^[\w.:-]*$/.test(name) ? name : `"${name}"`))
    .join('/');
}

/** A session may be in a folder below the project's root. `projectVariable` names the root, where a runtime sets one. */
function localCommand({ localRoot, platform }: HookPlace, adapter: string, projectVariable?: string): string {
  const launcher = `${localRoot}/${HOOK_LAUNCHER}`;
  if (platform === 'win32') {
    // This has none of the characters that one of the shells expands between double quotes.
    const search = `for(let d=process.cwd(),last;;last=d,d=path.dirname(d)){if(d===last)break;const f=path.join(d,'${launcher}.cjs');if(fs.existsSync(f)){require(f);break}}`;
    return `node -e "${search}" ${adapter}`;
  }
  if (projectVariable) return `/bin/sh "$${projectVariable}/${launcher}" ${adapter}`;
  return `/bin/sh -c 'until [ -f ${launcher} ]; do [ . -ef .. ] && exit 0; cd -P .. || exit 0; done; exec /bin/sh ${launcher} ${adapter}'`;
}

/** The command line that a runtime runs for an event. It stays the same when Node moves, so it is trusted only once. */
export function hookCommand(place: HookPlace, adapter: string, projectVariable?: string): string {
  const { scope, root, platform, fromHome } = place;
  if (scope === 'local') return localCommand(place, adapter, projectVariable);
  if (platform === 'win32') return `${windowsProgram(win32.join(root, `${HOOK_LAUNCHER}.cmd`))} ${adapter}`;
  const path = shellQuote(posix.join(fromHome ?? root, HOOK_LAUNCHER));
  return `/bin/sh ${fromHome === undefined ? '' : '"$HOME"/'}${path} ${adapter}`;
}

/** A global plugins folder may be a link into dotfiles, from where a relative path would lead nowhere. */
function pluginProgram({ scope, root, fromHome }: HookPlace): string {
  const from = (folder: string): string => JSON.stringify(`${folder}/${OWN_FOLDER}/bin/gsd-plugin.cjs`);
  if (scope === 'local') return from('..');
  return fromHome === undefined ? from(root) : `homedir() + ${from(`/${fromHome}`)}`;
}

/**
 * A module for a folder just under the root. `exported` starts its export, as `export default` does. `fallback` is
 * the source of a plugin that does nothing, so that a damaged install cannot stop the runtime from starting.
 * `ownPackage` is one that the runtime supplies to plugins, and that the adapter needs.
 */
export function pluginModule(
  place: HookPlace,
  adapter: string,
  exported: string,
  fallback: string,
  ownPackage?: string,
): string {
  const importOwn = ownPackage ? `, () => import('${ownPackage}')` : '';
  return `// GSD's hooks. Installing with --no-hooks removes this file.
import { createRequire } from 'node:module';
${place.fromHome === undefined ? '' : "import { homedir } from 'node:os';\n"}
function load() {
  try {
    return createRequire(import.meta.url)(${pluginProgram(place)}).createPlugin('${adapter}'${importOwn});
  } catch {
    return ${fallback};
  }
}

${exported} load();
`;
}
