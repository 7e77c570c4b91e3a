import { basename } from 'node:path';
import type { InstallPlace } from '../project/install-record.ts';

// How stored prompts call the SDK, and how to make them call it another way.

/** Set by the runner for a unit, whose folder may have no local install: the call that `prompt.get` is to print. */
export const CALL_VARIABLE = 'GSD_SDK_CALL';

/** Opens a stored prompt that may not hold the SDK's path. */
export const BARE_CALLS_NOTE =
  'In each call below, replace `gsd-sdk` with the words before `query` in the call that fetched this text.\n\n';

export const localCall = ({ root }: InstallPlace): string => `node ${basename(root)}/get-shit-done/bin/gsd-sdk.cjs`;

/** A stored prompt with `call` in place of each relative or bare call, and without the notes that those need. */
export function withSdkCall(text: string, place: InstallPlace, call: string): string {
  const plain = text.replace(BARE_CALLS_NOTE, '').replace(/Run SDK calls from the folder that holds `[^`]+`\.\s*/, '');
  const stored = place.scope === 'local' ? localCall(place) : plain === text ? undefined : 'gsd-sdk';
  if (!stored || !plain.includes(`${stored} query`)) return text;
  return plain.replaceAll(`${stored} query`, () => `${call} query`);
}
