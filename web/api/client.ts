import { refusedToken, token } from './token.ts';

/** A request that failed, with the server's `reason`, or `unreachable` if there was no answer. */
export class Failure extends Error {
  readonly reason: string;

  constructor(reason: string, message: string) {
    super(message);
    this.reason = reason;
  }
}

export const asFailure = (error: unknown): Failure =>
  error instanceof Failure ? error : new Failure('unreachable', 'The server does not answer. Is it still running?');

/** Sends the token, and rejects with a `Failure` unless the status is a success. */
export async function send(path: string, init: RequestInit = {}): Promise<Response> {
  const sent = token.value;
  // Any other character cannot be put in a header, so no server can be expecting it.
  const response = /^[\x20-\x7e]+$/.test(sent)
    ? await fetch(path, { ...init, cache: 'no-store', headers: { ...init.headers, authorization: `Bearer ${sent}` } })
    : new Response(null, { status: 401 });
  if (response.ok) return response;
  if (response.status === 401) refusedToken.set(sent);
  const body: { reason?: string; message?: string } | null = await response.json().catch(() => null);
  throw new Failure(body?.reason ?? 'unreachable', body?.message ?? `The server answered with ${response.status}.`);
}

export async function get<Result>(path: string): Promise<Result> {
  return (await send(path)).json();
}

export async function post<Result>(path: string, body: object = {}): Promise<Result> {
  const headers = { 'content-type': 'application/json' };
  return (await send(path, { method: 'POST', headers, body: JSON.stringify(body) })).json();
}

/** Makes a burst of calls cost one more run of `work`, not one each. */
export function coalesced(work: () => Promise<void>): () => void {
  let [busy, again] = [false, false];
  return async () => {
    again = true;
    if (busy) return;
    busy = true;
    try {
      while (again) {
        again = false;
        await work();
      }
    } finally {
      busy = false;
    }
  };
}
