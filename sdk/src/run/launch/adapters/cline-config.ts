import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { tryJson } from '../../../documents/json.ts';
import { kindOf, unlessMissing } from '../../../project/disk.ts';
import type { Host } from '../../../project/host.ts';
import { namesIn, readOutside } from '../../../project/own-folders.ts';
import { listAt } from '../events.ts';
import type { Launch } from './adapter.ts';

const configFolder = ({ env, home }: Host): string => env.CLINE_DIR || join(home, '.cline');

export const dataFolder = (host: Host): string => host.env.CLINE_DATA_DIR || join(configFolder(host), 'data');

/** The text of its list of providers. */
export const providerSettings = (host: Host): string =>
  readOutside(host.env.CLINE_PROVIDER_SETTINGS_PATH || join(dataFolder(host), 'settings', 'providers.json')) ?? '';

/** The plugins that Cline would find in a folder: those that a package lists, else each script. */
function pluginsIn(folder: string): string[] {
  const listed = listAt(tryJson(readOutside(join(folder, 'package.json')) ?? ''), 'cline', 'plugins')
    .flatMap((plugin) => listAt(plugin, 'paths'))
    .map((path) => resolve(folder, String(path)));
  if (listed.length || kindOf(join(folder, 'plugin.json'))) return listed;
  return (unlessMissing(() => readdirSync(folder, { withFileTypes: true })) ?? [])
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? pluginsIn(path) : entry.isFile() && /\.[jt]s$/.test(path) ? [path] : [];
    });
}

/**
 * Cline has no flag for a plugin. So a unit gets a config folder of its own, `at`, which links to the user's folders and
 * lists the user's plugins beside ours.
 */
export function mirrorOfConfig(host: Host, at: string, plugin: string): Pick<Launch, 'links' | 'files'> {
  const real = configFolder(host);
  const linked = namesIn(real).filter((name) => name !== 'plugins' && kindOf(join(real, name)) === 'directory');
  const paths = ['gsd-unit.js', ...pluginsIn(join(real, 'plugins'))];
  return {
    links: Object.fromEntries(linked.map((name) => [`${at}/${name}`, join(real, name)])),
    files: {
      [`${at}/plugins/unit/gsd-unit.js`]: plugin,
      [`${at}/plugins/unit/package.json`]: JSON.stringify({ type: 'module', cline: { plugins: [{ paths }] } }),
    },
  };
}
