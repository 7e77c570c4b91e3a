import { join } from 'node:path';
import { isJsonObject, tryJson } from '../documents/json.ts';
import { GsdError } from '../errors.ts';
import { readBytes } from './disk.ts';
import type { Host } from './host.ts';

/** Under the assets folder. It is a file apart and has no time in it, so a new commit changes no other file's hash. */
export const RELEASE_FILE = 'lib/release.json';

/** Which build this is. */
export interface Release {
  version: string;
  /** The commit that it was built from. Null if the sources were in no repository of their own. */
  revision: string | null;
  /** The sources differed from that commit. */
  dirty: boolean;
}

export function readRelease({ assets }: Host): Release {
  const path = join(assets, RELEASE_FILE);
  const stored = tryJson(readBytes(path)?.toString() ?? '');
  const { version, revision, dirty } = isJsonObject(stored) ? stored : {};
  if (typeof version === 'string' && (typeof revision === 'string' || revision === null))
    return { version, revision, dirty: dirty === true };
  throw new GsdError('file_not_found', `${path} is missing or damaged. Run the installer again.`);
}
