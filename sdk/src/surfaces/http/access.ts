import { createHash, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';

// Who may talk to the server. A page on another site can reach a local port, by a form or by pointing its own name
// at this machine, and gives itself away in Origin or Host.

export interface Access {
  token: string;
  /** Lower case, and an IPv6 address without its brackets. */
  names: readonly string[];
  /** An address, unlike a name, cannot be pointed here by someone else. */
  anyAddress: boolean;
}

const bare = (host: string): string => host.replace(/^\[(.*)\]$/, '$1').toLowerCase();

export const isLoopback = (address: string): boolean => /^(?:(?:::ffff:)?127\.[\d.]+|::1)$/.test(address);

export const isWildcard = (address: string): boolean => address === '0.0.0.0' || address === '::';

/** `named` are the names that the user gave, and `address` is where the server listens. */
export function accessFor(token: string, address: string, named: readonly string[], machine: string): Access {
  const local = isLoopback(address) ? [] : [machine];
  const names = ['localhost', '127.0.0.1', '::1', address, ...named, ...local].map(bare);
  return { token, names, anyAddress: isWildcard(address) };
}

/** The port is free, since a tunnel or a container may change it. */
export function isOwnHost({ names, anyAddress }: Access, header: string | undefined): boolean {
  const name = /^(\[[\da-f:.]+\]|[\w.-]+)(?::\d{1,5})?$/i.exec(header ?? '')?.[1];
  return name !== undefined && (names.includes(bare(name)) || (anyAddress && isIP(bare(name)) !== 0));
}

/** Another port of this machine is another site. `https` is for a proxy in front. */
export const isOwnOrigin = (origin: string | undefined, host = ''): boolean =>
  origin === undefined ||
  [`http://${host}`, `https://${host}`].some((own) => own.toLowerCase() === origin.toLowerCase());

/** Digests are compared, so the time taken tells neither the token's length nor how much of it matched. */
export function hasToken({ token }: Access, authorization: string | undefined): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(/^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1] ?? ''), digest(token));
}
