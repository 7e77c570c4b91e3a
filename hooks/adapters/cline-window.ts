import { dirname, join } from 'node:path';
import { decode } from '../../sdk/src/documents/encoding.ts';
import { type Json, tryJson } from '../../sdk/src/documents/json.ts';
import { readBytes } from '../../sdk/src/project/disk.ts';
import type { PluginHost } from './adapter.ts';
import { numberAt } from './tools.ts';

// Cline tells a plugin which model answered and how many tokens it took, but not how many it can take.

/** What is used of `@cline/llms`, which Cline lets a plugin import. */
interface Catalogue {
  getModelsForProvider(provider: string): Promise<Json>;
}

/** Some models take less input than their window holds. */
function limitAt(value: Json | undefined, ...path: string[]): number | undefined {
  const limits = ['contextWindow', 'maxInputTokens'].map((key) => numberAt(value, ...path, key) ?? 0);
  const known = limits.filter((limit) => limit > 0);
  return known.length ? Math.min(...known) : undefined;
}

function usersLimit({ env, home }: PluginHost, provider: string, model: string): number | undefined {
  const data = env.CLINE_DATA_DIR?.trim() || join(env.CLINE_DIR?.trim() || join(home, '.cline'), 'data');
  const providers = env.CLINE_PROVIDER_SETTINGS_PATH?.trim() || join(data, 'settings', 'providers.json');
  const read = (path: string): Json | undefined => tryJson(decode(readBytes(path) ?? Buffer.alloc(0)).text);
  return (
    limitAt(read(providers), 'providers', provider, 'settings') ??
    limitAt(read(join(dirname(providers), 'models.json')), 'providers', provider, 'models', model)
  );
}

/**
 * Finds a model's window in the user's settings, else in Cline's catalogue. Loading the catalogue takes about a second
 * of the three that a hook may have, so it starts after the hook has answered, and serves from a later call on.
 */
export function windowFinder(host: PluginHost): (provider: string, model: string) => number | undefined {
  const listed = new Map<string, Json>();
  const look = async (provider: string): Promise<void> => {
    const catalogue = (await host.importOwn?.()) as Catalogue;
    listed.set(provider, await catalogue.getModelsForProvider(provider));
  };
  return (provider, model) => {
    const limit = usersLimit(host, provider, model) ?? limitAt(listed.get(provider), model);
    if (limit === undefined && !listed.has(provider)) {
      listed.set(provider, null);
      setTimeout(() => look(provider).catch(() => undefined));
    }
    return limit;
  };
}
