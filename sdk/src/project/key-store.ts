import { join } from 'node:path';
import type { JsonObject } from '../documents/json.ts';
import { entriesUnder, firstReady, type KeyEntry, parseKeyFile } from '../documents/key-file.ts';
import { inFile, toGsdError } from '../errors.ts';
import type { Host } from './host.ts';
import { KEY_STORE } from './layout.ts';
import { readOutside } from './own-folders.ts';

// Reading the user's stored keys. It is below `run/keys/`, which changes them, because a search query uses one.

export const keyStorePath = (host: Host): string => join(host.home, KEY_STORE);

export function readKeyStore(host: Host): JsonObject {
  const path = keyStorePath(host);
  const text = readOutside(path);
  return text === undefined ? {} : inFile(path, () => parseKeyFile(text));
}

/** The key to use from under these names. A file that cannot be read only warns, since the work may need no key. */
export function storedKey(host: Host, names: readonly string[]): KeyEntry | undefined {
  try {
    return firstReady(entriesUnder(readKeyStore(host), names), host.now());
  } catch (error) {
    host.warn(`No stored key is used. ${toGsdError(error).message}`);
    return undefined;
  }
}
