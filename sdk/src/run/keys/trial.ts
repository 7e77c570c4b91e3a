import { type Json, tryJson } from '../../documents/json.ts';
import { entriesUnder, isWellFormed } from '../../documents/key-file.ts';
import { replyText, serviceUrl } from '../../engine/service-call.ts';
import { errorCode, GsdError } from '../../errors.ts';
import type { Host } from '../../project/host.ts';
import { readKeyStore } from '../../project/key-store.ts';
import { keyRedactor } from './environment.ts';
import { preview } from './listing.ts';
import { type KeyStatus, PROBES, type Probe } from './probes.ts';
import {
  environmentCredentials,
  namesOf,
  PROVIDERS,
  type ProviderId,
  setVariables,
  type Variable,
} from './providers.ts';

export const DEFAULT_TIMEOUT_MS = 10_000;

/** Nothing in it comes from the provider's reply or the request's path, since either may repeat the key. */
export interface Verdict {
  status: KeyStatus;
  /** Null if no call was made. */
  latency_ms: number | null;
  http_status: number | null;
  detail: string;
}

export interface Trial extends Verdict {
  provider: ProviderId;
  /** `file`, or the variable's name. */
  source: string;
  entry: number | null;
  preview: string;
}

/**
 * The base URL for a key, and what named it. The environment's wins over a stored `endpoint`, unless the environment
 * has a key too: that address then belongs to that key.
 */
export function addressOf(host: Host, id: ProviderId, endpoint?: string): Variable | undefined {
  const { address, addressVariables } = PROVIDERS[id];
  const [named] = setVariables(host, addressVariables);
  if (address) return named ?? { name: 'The usual address', value: address };
  const stored = endpoint ? { name: 'The stored endpoint', value: endpoint } : undefined;
  return environmentCredentials(host, id).length ? (stored ?? named) : (named ?? stored);
}

const DETAILS: Record<KeyStatus, string> = {
  valid: 'accepted the key',
  invalid: 'refused the key',
  rate_limited: 'is limiting calls, or the credit is used up',
  server_error: 'gave an answer that says nothing about the key',
  unreachable: 'redirects, and a key is never sent on; check the base URL',
};

function statusOf(code: number, reply: Json | undefined): KeyStatus {
  if (code === 401 || code === 403) return 'invalid';
  if (code === 402 || code === 429) return 'rate_limited';
  if (code >= 300 && code < 400) return 'unreachable';
  // A sign-in page or a wrong base URL may answer 200 as well, but not in JSON.
  return code < 300 && typeof reply === 'object' && reply !== null ? 'valid' : 'server_error';
}

async function call(url: URL, probe: Probe, timeoutMs: number): Promise<Verdict> {
  const request = new Request(url, {
    headers: {
      Accept: 'application/json',
      ...probe.headers,
      ...(probe.body && { 'Content-Type': 'application/json' }),
    },
    ...(probe.body && { method: 'POST', body: JSON.stringify(probe.body) }),
    redirect: 'manual',
  });
  const started = performance.now();
  const verdict = (status: KeyStatus, code: number | null, what: string): Verdict => ({
    status,
    latency_ms: Math.round(performance.now() - started),
    http_status: code,
    detail: `${url.host} ${what}`,
  });
  try {
    const response = await fetch(request, { signal: AbortSignal.timeout(timeoutMs) });
    const code = response.status;
    const reply = tryJson((await replyText(response)) ?? '');
    const status = probe.read?.(code, reply) ?? statusOf(code, reply);
    const what = code === 403 ? 'refused the key, which may only lack a permission or a region' : DETAILS[status];
    return verdict(status, code, `${what} (HTTP ${code})`);
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    if (error.name === 'TimeoutError') return verdict('unreachable', null, `did not answer in ${timeoutMs / 1000} s`);
    return verdict('unreachable', null, `could not be reached (${errorCode(error.cause) ?? 'no connection'})`);
  }
}

export async function tryKey(
  id: ProviderId,
  key: string,
  address: Variable | undefined,
  timeoutMs: number,
): Promise<Verdict> {
  const unsent = (status: KeyStatus, detail: string): Verdict => ({
    status,
    latency_ms: null,
    http_status: null,
    detail,
  });
  if (!isWellFormed(key)) return unsent('invalid', 'The key holds a space or a stray character');
  if (!address) return unsent('unreachable', `It has no endpoint; set ${PROVIDERS[id].addressVariables[0]}`);
  const probe = PROBES[id](key);
  try {
    return await call(serviceUrl(address.name, address.value, probe.path), probe, timeoutMs);
  } catch (error) {
    if (error instanceof GsdError) return unsent('unreachable', error.message);
    throw error;
  }
}

/** Tries each key that these providers have, in the environment and in the file. Logins are never sent. */
export async function testKeys(host: Host, providers: readonly ProviderId[], timeoutMs: number): Promise<Trial[]> {
  const file = readKeyStore(host);
  const redact = keyRedactor(host);
  const testProvider = async (provider: ProviderId): Promise<Trial[]> => {
    const inEnvironment = setVariables(host, PROVIDERS[provider].variables);
    const candidates = [
      ...inEnvironment.map(({ name, value }) => ({ source: name, entry: null, key: value, endpoint: undefined })),
      ...entriesUnder(file, namesOf(provider)).flatMap((entry, index) =>
        entry.kind === 'key' && entry.key ? [{ ...entry, source: 'file', entry: index + 1 }] : [],
      ),
    ];
    const trials: Trial[] = [];
    const verdicts = new Map<string, Verdict>();
    // One call at a time, and one for each distinct key, so that the test does not itself run into a rate limit.
    for (const { source, entry, key, endpoint } of candidates) {
      const address = addressOf(host, provider, endpoint);
      const asked = `${address?.value} ${key}`;
      const verdict = verdicts.get(asked) ?? (await tryKey(provider, key, address, timeoutMs));
      verdicts.set(asked, verdict);
      trials.push({ provider, source, entry, preview: preview(key), ...verdict, detail: redact(verdict.detail) });
    }
    return trials;
  };
  return (await Promise.all(providers.map(testProvider))).flat();
}
