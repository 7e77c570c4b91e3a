import { type Json, valueAt } from '../../documents/json.ts';
import type { ProviderId } from './providers.ts';

export type KeyStatus = 'valid' | 'invalid' | 'rate_limited' | 'server_error' | 'unreachable';

/** The cheapest documented call that needs the key. */
export interface Probe {
  /** Under the base URL. */
  path: string;
  headers: Record<string, string>;
  /** With a body, the call is a POST. */
  body?: Json;
  /** Reads a reply whose HTTP status alone would mislead. */
  read?(status: number, reply: Json | undefined): KeyStatus | undefined;
}

const bearer = (key: string, path: string): Probe => ({ path, headers: { Authorization: `Bearer ${key}` } });

const SLACK_REFUSALS =
  /^(?:invalid_auth|not_authed|account_inactive|token_(?:revoked|expired)|not_allowed_token_type|no_permission|\w*access_denied|accesslimited)$/;

function readSlack(status: number, reply: Json | undefined): KeyStatus | undefined {
  if (status !== 200 || valueAt(reply, ['ok']) === true) return undefined;
  const error = String(valueAt(reply, ['error']));
  if (error === 'ratelimited') return 'rate_limited';
  return SLACK_REFUSALS.test(error) ? 'invalid' : 'server_error';
}

function readXai(status: number, reply: Json | undefined): KeyStatus | undefined {
  const isOff = ['api_key_blocked', 'api_key_disabled', 'team_blocked'].some((name) => valueAt(reply, [name]) === true);
  return status === 400 || isOff ? 'invalid' : undefined;
}

/** A token of the wrong shape gets a 404, in the API's own form. */
function readTelegram(status: number, reply: Json | undefined): KeyStatus | undefined {
  const ok = valueAt(reply, ['ok']);
  if (status === 404 && ok === false) return 'invalid';
  return status === 200 && ok !== true ? 'server_error' : undefined;
}

const invalidIfItSays =
  (code: string): Probe['read'] =>
  (status, reply) =>
    status >= 400 && JSON.stringify(reply ?? null).includes(code) ? 'invalid' : undefined;

export const PROBES: Record<ProviderId, (key: string) => Probe> = {
  anthropic: (key) => ({
    path: '/v1/models?limit=1',
    headers: { 'x-api-key': key, 'anthropic-version': '2023-06-01' },
  }),
  openai: (key) => bearer(key, '/models'),
  google: (key) => ({
    path: '/v1beta/models?pageSize=1',
    headers: { 'x-goog-api-key': key },
    read: invalidIfItSays('API_KEY_INVALID'),
  }),
  groq: (key) => bearer(key, '/openai/v1/models'),
  xai: (key) => ({ ...bearer(key, '/api-key'), read: readXai }),
  // Its list of models is open to anyone, and so proves nothing.
  openrouter: (key) => bearer(key, '/key'),
  mistral: (key) => bearer(key, '/v1/models'),
  cerebras: (key) => bearer(key, '/v1/models'),
  azure: (key) => ({ path: '/openai/v1/models', headers: { 'api-key': key } }),
  custom: (key) => bearer(key, '/models'),
  brave: (key) => ({
    path: '/res/v1/web/search?q=test&count=1',
    headers: { 'X-Subscription-Token': key },
    read: invalidIfItSays('SUBSCRIPTION_TOKEN_INVALID'),
  }),
  tavily: (key) => bearer(key, '/usage'),
  context7: (key) => bearer(key, '/v2/libs/search?libraryName=react&query=hooks'),
  jina: (key) => ({ ...bearer(key, '/v1/embeddings'), body: { model: 'jina-embeddings-v3', input: ['a'] } }),
  slack: (key) => ({ ...bearer(key, '/auth.test'), body: {}, read: readSlack }),
  discord: (key) => ({
    path: '/users/@me',
    headers: { Authorization: `Bot ${key}`, 'User-Agent': 'DiscordBot (gsd-kit, 1)' },
  }),
  telegram: (key) => ({
    path: `/bot${encodeURIComponent(key).replaceAll('%3A', ':')}/getMe`,
    headers: {},
    read: readTelegram,
  }),
};
