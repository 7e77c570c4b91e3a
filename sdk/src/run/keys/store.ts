import { accessSync, chmodSync, constants, lstatSync, mkdirSync, readlinkSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { decode, encode, UTF8 } from '../../documents/encoding.ts';
import { type Entry, entriesUnder, parseKeyFile } from '../../documents/key-file.ts';
import { isRepeated } from '../../documents/key-file-edit.ts';
import { GsdError, inFile } from '../../errors.ts';
import { readBytes, realPath, replaceFile } from '../../project/disk.ts';
import type { Host } from '../../project/host.ts';
import { keyStorePath } from '../../project/key-store.ts';
import { readOutside, whileLocked } from '../../project/own-folders.ts';
import { namesOf, type ProviderId } from './providers.ts';

export const FILE_MODE = 0o600;
export const FOLDER_MODE = 0o700;

/** The file that a path leads to, even through a link whose target is yet to be made. */
function target(path: string): string {
  const real = realPath(path);
  const isLink = lstatSync(real, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? target(resolve(dirname(real), readlinkSync(real))) : real;
}

/** The store's text and one provider's entries in it. It fails unless they can be edited safely. */
export function editableEntries(host: Host, id: ProviderId): { text: string; entries: Entry[] } {
  const path = keyStorePath(host);
  const found = readOutside(path) ?? '';
  const text = found.trim() ? found : '{}\n';
  const entries = inFile(path, () => entriesUnder(parseKeyFile(text), namesOf(id)));
  const repeated = namesOf(id).find((name) => isRepeated(text, name));
  if (repeated) throw new GsdError('document_invalid', `${path} has "${repeated}" twice. Delete one in an editor.`);
  return { text, entries };
}

/** Rewrites one provider's entries, under the lock and by rename. Only the owner can ever read the new file. */
export function changeEntries(host: Host, id: ProviderId, edit: (text: string, entries: Entry[]) => string): void {
  const path = keyStorePath(host);
  const folder = dirname(path);
  mkdirSync(dirname(folder), { recursive: true });
  mkdirSync(folder, { recursive: true, mode: FOLDER_MODE });
  const real = target(path);
  mkdirSync(dirname(real), { recursive: true, mode: FOLDER_MODE });
  const write = (): void => {
    const { text, entries } = editableEntries(host, id);
    const before = readBytes(real);
    const bytes = inFile(path, () => encode(edit(text, entries), before ? decode(before).encoding : UTF8));
    if (before) accessSync(real, constants.W_OK);
    chmodSync(folder, FOLDER_MODE);
    replaceFile(real, bytes, FILE_MODE);
  };
  // Another tool may lock the link, or the file that it leads to.
  const link = join(realPath(folder), basename(path));
  whileLocked(host, link, () => (link === real ? write() : whileLocked(host, real, write)));
}
