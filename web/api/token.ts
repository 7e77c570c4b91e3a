import { decoded } from '../route.ts';
import { Store, stored } from '../store.ts';

const kept = stored('sessionStorage', 'gsd-token');

export const token = new Store('');

/** The last token that the server turned down. */
export const refusedToken = new Store<string | undefined>(undefined);

/** Even one that was refused gets another try, since the server may have been started again with it. */
export function tryToken(value: string): void {
  token.set(value);
  refusedToken.set(undefined);
}

/** The token in an address or a fragment, and the rest of that text. */
export function splitToken(address: string): { found: string | undefined; rest: string } {
  const match = /([#?&])token=([^&]*)(&?)/.exec(address);
  if (!match) return { found: undefined, rest: address };
  const [whole, before = '', value = '', more] = match;
  return { found: decoded(value), rest: address.replace(whole, more ? before : '') };
}

/** Moves a token out of the address, in place, so that neither a copied link nor the Back button has it. */
export function takeTokenFromAddress(): void {
  const { found, rest } = splitToken(location.hash);
  if (found === undefined) return;
  history.replaceState(null, '', `${location.pathname}${rest}`);
  if (found) tryToken(found);
}

/** The token lasts as long as a tab does. A link opened in a new tab gets it from those that are open. */
export function keepToken(): void {
  token.set(kept.read());
  token.listen(() => kept.write(token.value));
  const tabs = new BroadcastChannel('gsd-token');
  tabs.onmessage = ({ data }: MessageEvent<unknown>) => {
    if (data === null && token.value && token.value !== refusedToken.value) tabs.postMessage(token.value);
    else if (typeof data === 'string' && !token.value) token.set(data);
  };
  if (!token.value) tabs.postMessage(null);
}
