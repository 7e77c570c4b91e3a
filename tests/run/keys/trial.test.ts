import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { PROVIDER_IDS } from '../../../sdk/src/run/keys/providers.ts';
import { apiKey, KEY, keyed, LOGIN, mockProviders, OTHER_KEY, PAST } from '../../support/keys.ts';

const BEARER = { authorization: `Bearer ${KEY}` };
const CALLS = {
  anthropic: ['GET /v1/models?limit=1', { 'x-api-key': KEY, 'anthropic-version': '2023-06-01' }],
  openai: ['GET /v1/models', BEARER],
  google: ['GET /v1beta/models?pageSize=1', { 'x-goog-api-key': KEY }],
  groq: ['GET /openai/v1/models', BEARER],
  xai: ['GET /v1/api-key', BEARER],
  openrouter: ['GET /api/v1/key', BEARER],
  mistral: ['GET /v1/models', BEARER],
  cerebras: ['GET /v1/models', BEARER],
  azure: ['GET /openai/v1/models', { 'api-key': KEY }],
  custom: ['GET /models', BEARER],
  brave: ['GET /res/v1/web/search?q=test&count=1', { 'x-subscription-token': KEY }],
  tavily: ['GET /usage', BEARER],
  context7: ['GET /api/v2/libs/search?libraryName=react&query=hooks', BEARER],
  jina: ['POST /v1/embeddings', BEARER],
  slack: ['POST /api/auth.test', BEARER],
  discord: ['GET /api/v10/users/@me', { authorization: `Bot ${KEY}` }],
  telegram: [`GET /bot${KEY}/getMe`, {}],
};

test('each provider gets its own documented call', async (t) => {
  const box = keyed();
  const { url, requests } = await mockProviders(t, box, () => [200, { ok: true }]);
  for (const id of PROVIDER_IDS) {
    await box.keys(`add ${id}${['azure', 'custom'].includes(id) ? ` --endpoint ${url}` : ''}`, KEY);
    const { code, json } = await box.keys(`test ${id} --json`);
    assert.deepEqual([code, json.results[0].status, typeof json.results[0].latency_ms], [0, 'valid', 'number'], id);
    const request = requests.pop();
    const [line, headers] = CALLS[id];
    assert.equal(`${request.method} ${request.url}`, line);
    for (const [name, value] of Object.entries(headers)) assert.equal(request.headers[name], value, id);
  }
  assert.equal((await box.keys('test')).stdout.match(/ valid +\d+ ms /g).length, PROVIDER_IDS.length);
});

test('a reply is read as its provider means it, and none of it is shown', async (t) => {
  const echo = { error: { message: `Incorrect API key: ${KEY.slice(0, 12)}...` } };
  const cases = [
    ['openai', [401, echo], 'invalid'],
    ['openai', [403, echo], 'invalid'],
    ['openai', [429, echo], 'rate_limited'],
    ['jina', [402], 'rate_limited'],
    ['anthropic', [529, KEY], 'server_error'],
    ['openai', [404], 'server_error'],
    ['openai', [200, '<html>Sign in</html>'], 'server_error'],
    ['google', [400, { error: { details: [{ reason: 'API_KEY_INVALID' }] } }], 'invalid'],
    ['google', [400, { error: { status: 'FAILED_PRECONDITION' } }], 'server_error'],
    ['xai', [400, echo], 'invalid'],
    ['xai', [200, { api_key_disabled: true }], 'invalid'],
    ['brave', [422, { error: { code: 'SUBSCRIPTION_TOKEN_INVALID' } }], 'invalid'],
    ['slack', [200, { ok: false, error: 'invalid_auth' }], 'invalid'],
    ['slack', [200, { ok: false, error: 'ratelimited' }], 'rate_limited'],
    ['slack', [200, { ok: false, error: 'internal_error' }], 'server_error'],
    ['telegram', [404, { ok: false, description: KEY }], 'invalid'],
    ['telegram', [404, 'no such page'], 'server_error'],
  ];
  const box = keyed(Object.fromEntries(cases.map(([id]) => [id, apiKey(KEY)])));
  let answer = [];
  await mockProviders(t, box, () => answer);
  for (const [id, reply, status] of cases) {
    answer = reply;
    const { code, json } = await box.keys(`test ${id} --json`);
    assert.deepEqual([code, json.results[0].status, json.results[0].http_status], [1, status, reply[0]], id);
  }
});

test('a redirect is not followed, and silence or a closed port is unreachable', async (t) => {
  const box = keyed({ telegram: apiKey(KEY) });
  let answer = [307, '', { Location: `/elsewhere/${KEY}` }];
  const { requests, server } = await mockProviders(t, box, () => answer);
  const status = async (more = '') => (await box.keys(`test --json${more}`)).json.results[0].status;
  assert.equal(await status(), 'unreachable');
  assert.equal(requests.length, 1);
  answer = undefined;
  assert.equal(await status(' --timeout 0.05'), 'unreachable');
  server.close().closeAllConnections();
  await once(server, 'close');
  assert.equal(await status(), 'unreachable');
});

test("the environment's keys are tested too, each once, and logins and commands never", async (t) => {
  const box = keyed(
    { anthropic: [LOGIN, apiKey('!echo dummy')], groq: [apiKey(KEY), apiKey(OTHER_KEY), apiKey('dummy\nbroken')] },
    { GROQ_API_KEY: KEY, ANTHROPIC_OAUTH_TOKEN: LOGIN.access },
  );
  const { requests } = await mockProviders(t, box, ({ headers }) => [headers.authorization.endsWith(KEY) ? 200 : 401]);
  const { json } = await box.keys('test --json');
  assert.deepEqual(
    json.results.map(({ source, entry, status }) => `${entry ?? source} ${status}`),
    ['GROQ_API_KEY valid', '1 valid', '2 invalid', '3 invalid'],
  );
  assert.equal(requests.length, 2);
  assert.equal((await box.keys('test anthropic')).reason, 'not_found');
});

test('each Azure key goes to its own endpoint, which may end in /openai/v1', async (t) => {
  const box = keyed();
  const { url, requests } = await mockProviders(t, box, () => [200]);
  await box.keys(`add azure --endpoint ${url}/stored/openai/v1/`, KEY);
  Object.assign(box.env, { AZURE_OPENAI_API_KEY: OTHER_KEY, AZURE_OPENAI_ENDPOINT: `${url}/named/openai` });
  await box.keys('test azure');
  assert.deepEqual(
    requests.map((request) => [request.url, request.headers['api-key']]),
    [
      ['/named/openai/v1/models', OTHER_KEY],
      ['/stored/openai/v1/models', KEY],
    ],
  );
});

test('a base URL that is not safe for a key gets no call', async () => {
  const { json } = await keyed({ groq: apiKey(KEY) }, { GROQ_BASE_URL: `ftp://127.0.0.1/${KEY}` }).keys('test --json');
  assert.deepEqual([json.results[0].status, json.results[0].latency_ms], ['unreachable', null]);
});

test('rotate keeps the old key on anything but valid', async (t) => {
  const box = keyed({ groq: [LOGIN, apiKey(KEY, { expires: PAST })] });
  const before = box.storedText();
  let status = 0;
  const { requests } = await mockProviders(t, box, () => [status]);
  for (status of [401, 429, 500, 302]) {
    const { code, json } = await box.keys('rotate groq --json', OTHER_KEY);
    assert.deepEqual([code, json.action, box.storedText()], [1, 'kept', before]);
  }
  status = 200;
  assert.equal((await box.keys('rotate groq', KEY)).reason, 'already_exists');
  assert.equal((await box.keys('rotate groq', OTHER_KEY)).code, 0);
  assert.deepEqual(box.stored(), { groq: [LOGIN, apiKey(OTHER_KEY)] });
  assert.ok(requests.every(({ headers }) => headers.authorization === `Bearer ${OTHER_KEY}`));
});

test('rotate does not write over a key that changed during the test', async (t) => {
  const box = keyed({ groq: apiKey(KEY) });
  const meanwhile = { groq: apiKey('dummy-third') };
  await mockProviders(t, box, () => {
    writeFileSync(box.path, JSON.stringify(meanwhile));
    return [200];
  });
  assert.equal((await box.keys('rotate groq', OTHER_KEY)).reason, 'would_lose_work');
  assert.deepEqual(box.stored(), meanwhile);
});
