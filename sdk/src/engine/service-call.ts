import { GsdError } from '../errors.ts';

// What every call that carries an API key has in common.

const MAX_REPLY_BYTES = 4 * 1024 * 1024;

/**
 * `path` under a base URL that a key may be sent to. A base may already end with the first parts of the path, since
 * tools disagree on whether `/v1` belongs to it. The error names `source`, and never the address, which may be a secret.
 */
export function serviceUrl(source: string, base: string, path = ''): URL {
  const url = URL.canParse(base) ? new URL(base) : undefined;
  const isLocal = url?.protocol === 'http:' && ['127.0.0.1', 'localhost', '[::1]'].includes(url.hostname);
  if (!url || url.username || url.password || url.search || url.hash || (url.protocol !== 'https:' && !isLocal)) {
    throw new GsdError('usage', `${source} must be an https address, or http on this machine, with no login or query.`);
  }
  const start = url.pathname.replace(/\/+$/, '');
  const shared = [...path.matchAll(/\//g)].findLast(({ index }) => start.endsWith(path.slice(0, index)))?.index;
  return new URL(url.origin + start + path.slice(shared));
}

/** A reply's body, or undefined if it is over 4 MB. */
export async function replyText(response: Response): Promise<string | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > MAX_REPLY_BYTES) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
