import {
  type Entry,
  entriesUnder,
  type ForeignEntry,
  firstReady,
  type KeyState,
  keyState,
} from '../../documents/key-file.ts';
import { oneLine } from '../../documents/safe-text.ts';
import type { Host } from '../../project/host.ts';
import { keyStorePath, readKeyStore } from '../../project/key-store.ts';
import { keyRedactor } from './environment.ts';
import { environmentCredentials, namesOf, PROVIDER_IDS, type ProviderId } from './providers.ts';

/** The end of a key: at most four characters, and at most a sixth of it. */
export const preview = (key: string): string =>
  `****${key.length < 12 ? '' : oneLine(key.slice(key.length < 24 ? -2 : -4))}`;

export interface ListedKey {
  provider: ProviderId;
  /** `file`, or the variable's name. */
  source: string;
  /** Its number among the provider's entries in the file, from 1. */
  entry: number | null;
  preview: string | null;
  /** `overridden` by the environment, or a `spare` behind an earlier key. */
  state: 'active' | 'overridden' | 'spare' | Exclude<KeyState, 'ready'> | ForeignEntry['kind'];
  expires: string | null;
  endpoint: string | null;
}

export interface Listing {
  path: string;
  keys: ListedKey[];
  /** The providers that have nothing. */
  missing: ProviderId[];
  /** How many names in the file belong to other tools. They are not shown, since a slip may have put a key there. */
  others: number;
}

/** An address without the parts that may hold a secret. */
function shownEndpoint(address: string, redact: (text: string) => string): string {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  return url?.host ? redact(`${url.origin}${url.pathname}`) : '(not an address)';
}

function listProvider(
  host: Host,
  provider: ProviderId,
  entries: Entry[],
  redact: (text: string) => string,
): ListedKey[] {
  const variables = environmentCredentials(host, provider);
  const first = firstReady(entries, host.now());
  const stateOf = (entry: Entry): ListedKey['state'] => {
    const state = entry.kind === 'key' ? keyState(entry, host.now()) : entry.kind;
    if (state !== 'ready') return state;
    return entry !== first ? 'spare' : variables.length ? 'overridden' : 'active';
  };
  const fromEnvironment = variables.map(({ name, value }): ListedKey => {
    return {
      provider,
      source: name,
      entry: null,
      preview: preview(value),
      state: 'active',
      expires: null,
      endpoint: null,
    };
  });
  const fromFile = entries.map(
    (entry, index): ListedKey => ({
      provider,
      source: 'file',
      entry: index + 1,
      preview: entry.kind === 'key' && entry.key ? preview(entry.key) : null,
      state: stateOf(entry),
      expires: entry.expires === undefined ? null : new Date(entry.expires).toISOString(),
      endpoint: entry.kind === 'key' && entry.endpoint ? shownEndpoint(entry.endpoint, redact) : null,
    }),
  );
  return [...fromEnvironment, ...fromFile];
}

export function listKeys(host: Host, providers: readonly ProviderId[]): Listing {
  const file = readKeyStore(host);
  const redact = keyRedactor(host);
  const keys = providers.flatMap((id) => listProvider(host, id, entriesUnder(file, namesOf(id)), redact));
  const known = PROVIDER_IDS.flatMap(namesOf);
  return {
    path: keyStorePath(host),
    keys,
    missing: providers.filter((id) => !keys.some(({ provider }) => provider === id)),
    others: Object.keys(file).filter((name) => !known.includes(name)).length,
  };
}
