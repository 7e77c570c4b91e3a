import { type Json, tryJson, valueAt } from '../documents/json.ts';
import { clip, oneLine } from '../documents/safe-text.ts';
import { errorCode, GsdError } from '../errors.ts';
import { loadConfig } from '../project/config.ts';
import type { Host } from '../project/host.ts';
import { storedKey } from '../project/key-store.ts';
import { readOutside, userPath } from '../project/own-folders.ts';
import type { Project } from '../project/project.ts';
import { replyText, serviceUrl } from './service-call.ts';

const SERVICE = 'https://api.search.brave.com';
const DEFAULT_TIMEOUT_MS = 15_000;

const PERIODS = new Map([
  ['day', 'pd'],
  ['week', 'pw'],
  ['month', 'pm'],
  ['year', 'py'],
]);

const STATUS_ADVICE: Record<number, string> = {
  401: 'Check the key.',
  403: 'Check the key.',
  422: 'Check the key, and shorten the query.',
  429: 'The rate limit was reached; try again later.',
};

export interface SearchResult {
  title: string;
  url: string;
  description: string;
  age: string | null;
}

export interface Search {
  query: string;
  limit: number;
  freshness?: string;
}

export function searchKey(project: Project): string | undefined {
  const { host } = project;
  const key =
    host.env.BRAVE_API_KEY?.trim() ||
    readOutside(userPath(host, 'brave_api_key'))?.trim() ||
    loadConfig(project).get('brave_search');
  return typeof key === 'string' && !/^(?:true|false|)$/i.test(key) ? key : storedKey(host, ['brave'])?.key;
}

export function freshnessCode(typed: string): string {
  const code = PERIODS.get(typed.toLowerCase()) ?? typed.toLowerCase();
  if (/^(?:p[dwmy]|\d{4}-\d\d-\d\dto\d{4}-\d\d-\d\d)$/.test(code)) return code;
  throw new GsdError('usage', `--freshness ${typed} is not day, week, month, year or like 2026-01-01to2026-02-01.`);
}

/** Only the environment can name another address, so a cloned project cannot have the key sent elsewhere. */
function searchUrl({ env }: Host, { query, limit, freshness }: Search): URL {
  const url = serviceUrl('GSD_BRAVE_BASE_URL', env.GSD_BRAVE_BASE_URL || SERVICE, '/res/v1/web/search');
  const parameters = { q: query, count: String(limit), text_decorations: 'false', ...(freshness && { freshness }) };
  url.search = new URLSearchParams(parameters).toString();
  return url;
}

async function download(url: URL, key: string, timeoutMs: number): Promise<Json | undefined> {
  const failure = (what: string): GsdError => new GsdError('network_failed', `${url.host} ${what}`.trim());
  try {
    // A redirect would carry the key along, so none is followed.
    const response = await fetch(url, {
      headers: { Accept: 'application/json', 'X-Subscription-Token': key },
      redirect: 'manual',
      signal: AbortSignal.timeout(timeoutMs),
    });
    if (!response.ok) {
      await response.body?.cancel();
      throw failure(`answered with status ${response.status}. ${STATUS_ADVICE[response.status] ?? ''}`);
    }
    const text = await replyText(response);
    if (text === undefined) throw failure('sent more than the limit of 4 MB.');
    return tryJson(text);
  } catch (error) {
    if (error instanceof GsdError || !(error instanceof Error)) throw error;
    if (error.name === 'TimeoutError') throw failure(`did not answer within ${timeoutMs} ms. Try again later.`);
    throw failure(`could not be reached (${errorCode(error.cause) ?? 'no connection'}). Check the network or sandbox.`);
  }
}

export async function searchWeb(host: Host, key: string, search: Search): Promise<SearchResult[]> {
  if (/[^!-~]/.test(key))
    throw new GsdError('usage', 'The Brave key holds a space or a stray character. Set it again.');
  const url = searchUrl(host, search);
  const timeout = host.env.GSD_WEBSEARCH_TIMEOUT_MS ?? '';
  const reply = await download(url, key, /^\d{1,9}$/.test(timeout) ? Number(timeout) : DEFAULT_TIMEOUT_MS);
  // A search that finds nothing has no `web` part.
  const results = valueAt(reply, ['web', 'results']) ?? (valueAt(reply, ['type']) === 'search' ? [] : undefined);
  if (!Array.isArray(results))
    throw new GsdError('network_failed', `${url.host} sent something other than search results. Try again later.`);
  return results.slice(0, search.limit).map((result) => {
    const field = (name: string, limit: number): string => {
      const value = valueAt(result, [name]);
      return typeof value === 'string' ? clip(oneLine(value).replaceAll(key, '****'), limit) : '';
    };
    return {
      title: field('title', 200),
      url: field('url', 2_000),
      description: field('description', 500),
      age: field('age', 50) || null,
    };
  });
}
