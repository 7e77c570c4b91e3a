import { type Entry, firstReady, isWellFormed, type KeyEntry } from '../../documents/key-file.ts';
import { withKeyAdded, withKeyReplaced, withoutKeys } from '../../documents/key-file-edit.ts';
import { GsdError } from '../../errors.ts';
import type { Host } from '../../project/host.ts';
import { rivalsOf } from './doctor.ts';
import { SHORTEST_KEY } from './environment.ts';
import { preview } from './listing.ts';
import { PROVIDERS, type ProviderId } from './providers.ts';
import { changeEntries, editableEntries } from './store.ts';
import { addressOf, tryKey, type Verdict } from './trial.ts';

export interface KeyChange {
  provider: ProviderId;
  /** Which of the provider's entries, from 1. */
  entry?: number;
  expires?: number;
  endpoint?: string;
  /** Gets the key from the user. It is called only once all else is known to be in order. */
  ask(): Promise<string>;
}

export interface Changed {
  provider: ProviderId;
  action: 'added' | 'replaced' | 'rotated' | 'kept' | 'removed';
  /** Of the new key. */
  preview?: string;
  /** Previews of the keys that are no longer stored. */
  dropped: string[];
  test?: Verdict;
}

const keysOf = (entries: readonly Entry[]): KeyEntry[] => entries.filter((entry) => entry.kind === 'key');

function numbered(id: ProviderId, entries: readonly Entry[], number: number): KeyEntry {
  const entry = entries[number - 1];
  if (entry?.kind === 'key') return entry;
  const problem = entry ? `That entry of ${id} is another tool's, and is left to it` : `${id} has no such entry`;
  throw new GsdError('not_found', `${problem}. See gsd-sdk keys list ${id}.`);
}

/** The key that a new one takes the place of: the one named, else the one in use, else the first. */
function outgoing(host: Host, { provider, entry }: KeyChange, entries: readonly Entry[]): KeyEntry | undefined {
  if (entry !== undefined) return numbered(provider, entries, entry);
  return firstReady(entries, host.now()) ?? keysOf(entries).find(({ key }) => key) ?? keysOf(entries)[0];
}

function checkEndpoint(host: Host, { provider, endpoint }: KeyChange, old: KeyEntry | undefined): void {
  const { address, addressVariables } = PROVIDERS[provider];
  if (address && endpoint)
    throw new GsdError('usage', `--endpoint is for azure and custom. For ${provider}, set ${addressVariables[0]}.`);
  if (!addressOf(host, provider, endpoint ?? old?.endpoint))
    throw new GsdError('sdk_missing_arg', `${provider} has no usual address. Give yours with --endpoint.`);
}

async function askForKey({ ask, endpoint }: KeyChange): Promise<string> {
  const key = (await ask()).trim();
  const refuse = (problem: string): GsdError => new GsdError('usage', `${problem} Nothing was stored.`);
  if (!key) throw new GsdError('sdk_missing_arg', 'No key was given. Type it at the prompt, or pipe it in.');
  if (!isWellFormed(key)) throw refuse('The key holds a space, a line break or a character outside ASCII.');
  if (/^["'`]|["'`]$|^[A-Z\d_]+_(?:KEY|TOKEN)=/.test(key)) throw refuse('Give the key alone, with no quotes or name.');
  if (key.length < SHORTEST_KEY) throw refuse(`A key has at least ${SHORTEST_KEY} characters.`);
  // A local server's stand-in for a key may well be its name.
  if (key.length >= 12 && endpoint?.includes(key)) throw refuse('The endpoint holds the key, and endpoints are shown.');
  return key;
}

function warnOfRivals(host: Host, id: ProviderId, key: string): void {
  for (const { name } of rivalsOf(host, id, key))
    host.warn(`${name} holds another credential, and wins over this key.`);
}

/** Stores a key without testing it. One that is already there goes only with `replace`. */
export async function addKey(host: Host, change: KeyChange, replace: boolean): Promise<Changed> {
  const { provider, expires, endpoint } = change;
  const placeIn = (entries: readonly Entry[]): KeyEntry | undefined => {
    const old = outgoing(host, change, entries);
    if (old?.key && !replace) {
      throw new GsdError(
        'already_exists',
        `${provider} already has a key (${preview(old.key)}). gsd-sdk keys rotate ${provider} tests a new one first; --replace does not.`,
      );
    }
    checkEndpoint(host, change, old);
    return old;
  };
  placeIn(editableEntries(host, provider).entries);
  const key = await askForKey(change);
  const dropped: string[] = [];
  changeEntries(host, provider, (text, entries) => {
    const old = placeIn(entries);
    if (old?.key && old.key !== key) dropped.push(preview(old.key));
    if (old) return withKeyReplaced(text, old, { key, expires, endpoint });
    if (entries.some(({ name, index }) => name === provider && index === undefined))
      host.warn(`Another tool's entry for ${provider} now shares a list with this key. pi reads no lists.`);
    return withKeyAdded(text, provider, { key, expires, endpoint });
  });
  warnOfRivals(host, provider, key);
  return { provider, action: dropped.length ? 'replaced' : 'added', preview: preview(key), dropped };
}

/** Replaces a key only if the provider says that the new one is valid. */
export async function rotateKey(host: Host, change: KeyChange, timeoutMs: number): Promise<Changed> {
  const { provider, expires, endpoint } = change;
  const old = outgoing(host, change, editableEntries(host, provider).entries);
  if (!old) throw new GsdError('not_found', `No key is stored for ${provider}. Use gsd-sdk keys add ${provider}.`);
  checkEndpoint(host, change, old);
  const key = await askForKey(change);
  if (key === old.key) throw new GsdError('already_exists', 'That is the key already stored. Give the new one.');
  const address = endpoint ? { name: '--endpoint', value: endpoint } : addressOf(host, provider, old.endpoint);
  const test = await tryKey(provider, key, address, timeoutMs);
  if (test.status !== 'valid') return { provider, action: 'kept', preview: preview(key), dropped: [], test };
  // No lock is held while the user types and the provider answers, so the file may have changed.
  changeEntries(host, provider, (text, entries) => {
    const current = outgoing(host, change, entries);
    if (current?.key === old.key) return withKeyReplaced(text, current, { key, expires, endpoint });
    throw new GsdError('would_lose_work', `Another process changed the key for ${provider} meanwhile. Rotate again.`);
  });
  warnOfRivals(host, provider, key);
  return { provider, action: 'rotated', preview: preview(key), dropped: old.key ? [preview(old.key)] : [], test };
}

/** Removes a provider's only key, the one numbered, or `all`. Other tools' entries stay. */
export function removeKeys(host: Host, provider: ProviderId, which: number | 'all' | undefined): Changed {
  const choose = (entries: readonly Entry[]): KeyEntry[] => {
    const keys = typeof which === 'number' ? [numbered(provider, entries, which)] : keysOf(entries);
    if (!keys.length) throw new GsdError('not_found', `No key is stored for ${provider}. See gsd-sdk keys list.`);
    if (keys.length === 1 || which === 'all') return keys;
    throw new GsdError('usage', `${provider} has ${keys.length} keys. Name one with --entry, or give --all.`);
  };
  let removed = choose(editableEntries(host, provider).entries);
  changeEntries(host, provider, (text, entries) => {
    removed = choose(entries);
    return withoutKeys(text, removed);
  });
  return { provider, action: 'removed', dropped: removed.map(({ key }) => preview(key)) };
}
