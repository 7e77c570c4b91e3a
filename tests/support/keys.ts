import assert from 'node:assert/strict';
import { once } from 'node:events';
import { chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { PROVIDERS } from '../../sdk/src/run/keys/providers.ts';
import { splitGlobalFlags } from '../../sdk/src/surfaces/cli/global-flags.ts';
import { keysVerb } from '../../sdk/src/surfaces/cli/keys.ts';
import { NOW, project } from './project.ts';
import { DIST } from './sandbox.ts';

export const KEY = 'dummy-first-0123456789abcdefghijKLMN';
export const OTHER_KEY = 'dummy-second-9876543210zyxwvutsPQRS';
export const PAST = Date.parse(NOW) - 1000;

export const apiKey = (key, more = {}) => ({ type: 'api_key', key, ...more });
export const LOGIN = { type: 'oauth', access: 'dummy-access-token', refresh: 'dummy-refresh-token', expires: PAST };

/** A project whose scratch home has this auth.json: text, bytes, or a value to write as JSON. */
export function keyed(stored, env = {}) {
  const box = project();
  const path = join(box.home, '.gsd', 'agent', 'auth.json');
  // No test can reach a provider: each usual address is replaced, by one that is refused unless a mock is set up.
  for (const { address, addressVariables } of Object.values(PROVIDERS))
    if (address) box.env[addressVariables[0]] = 'https://no:calls@127.0.0.1';
  Object.assign(box.env, env);
  if (stored !== undefined) {
    mkdirSync(dirname(path), { recursive: true });
    chmodSync(dirname(path), 0o700);
    const isRaw = typeof stored === 'string' || Buffer.isBuffer(stored);
    writeFileSync(path, isRaw ? stored : `${JSON.stringify(stored, null, 2)}\n`, { mode: 0o600 });
  }
  const warnings = [];
  const warn = (message) => warnings.push(message);
  return Object.assign(box, {
    path,
    warnings,
    host: { cwd: box.root, home: box.home, env: box.env, assets: DIST, now: () => new Date(NOW), warn },
    storedText: () => readFileSync(path, 'utf8'),
    stored: () => JSON.parse(readFileSync(path, 'utf8')),

    /** `gsd-sdk keys <words>` with `piped` as its input. No output may hold a key. A failure gives its `reason`. */
    async keys(words, piped = '') {
      const output = { stdout: '', stderr: '' };
      const [stdout, stderr] = ['stdout', 'stderr'].map((name) => (text) => {
        output[name] += text;
      });
      const call = { ...splitGlobalFlags(words.split(' ')), host: box.host, stdout, stderr };
      const ending = await keysVerb(call, () => Readable.from([Buffer.from(piped)])).then(
        (code) => ({ code }),
        ({ reason, message }) => ({ code: 1, reason, message }),
      );
      const result = { ...ending, ...output };
      assert.doesNotMatch(JSON.stringify([result, warnings]), /dummy/);
      return { ...result, json: words.includes('json') && output.stdout ? JSON.parse(output.stdout) : undefined };
    },
  });
}

/** Points every provider at a loopback server. `reply(request)` gives `[status, body, headers]`, or nothing to hang. */
export async function mockProviders(t, box, reply) {
  const requests = [];
  const server = createServer(async (request, response) => {
    requests.push(request);
    const [status, body = {}, headers] = (await reply(request)) ?? [];
    if (status) response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.after(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  for (const { address, addressVariables } of Object.values(PROVIDERS))
    if (address) box.env[addressVariables[0]] = url + new URL(address).pathname;
  return { url, requests, server };
}
