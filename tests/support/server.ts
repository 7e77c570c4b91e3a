import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { packBuild, unpack } from './package.ts';
import { sandbox } from './sandbox.ts';

/** `gsd-sdk.cjs` as a user has it: packed, installed for a runtime, and with the package then deleted. */
export function installedSdk() {
  const box = sandbox();
  const folder = unpack(packBuild());
  const installer = join(folder, 'dist/bin/install.cjs');
  execFileSync(process.execPath, [installer, '--claude', '--global'], { cwd: box.root, env: box.env, stdio: 'pipe' });
  rmSync(folder, { recursive: true });
  return join(box.home, '.claude/get-shit-done/bin/gsd-sdk.cjs');
}

/** The first truthy answer. The limit only keeps a failure from hanging. */
export async function eventually(ask, what = String(ask)) {
  for (const end = Date.now() + 60_000; Date.now() < end; await sleep(20)) {
    const answer = await ask();
    if (answer) return answer;
  }
  assert.fail(`never: ${what}`);
}

async function answerTo(sent) {
  const [response] = await once(sent, 'response');
  const text = Buffer.concat(await response.toArray()).toString();
  const isJson = text && response.headers['content-type']?.startsWith('application/json');
  return { status: response.statusCode, headers: response.headers, text, body: isJson ? JSON.parse(text) : undefined };
}

/** A failure as its status and reason, once its shape has been checked. */
export function refusal({ status, body }) {
  assert.deepEqual([Object.keys(body), body.ok], [['ok', 'reason', 'message'], false], JSON.stringify(body));
  return `${status} ${body.reason}`;
}

/** Starts a server on a free loopback port, in a sandbox's project and with its environment, until `t` ends. */
export async function startServer(t, sdk, box, { args = [], env = {}, open = false, port = '0' } = {}) {
  if (args.includes('--allow-run'))
    assert.notEqual({ ...box.env, ...env }.PATH, process.env.PATH, 'a run must not find a real CLI');
  const child = spawn(process.execPath, [sdk, 'server', '--port', port, ...(open ? [] : ['--no-open']), ...args], {
    cwd: box.root,
    env: { ...box.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = once(child, 'close').then(([code, signal]) => ({ code, signal }));
  t.after(() => {
    for (const signal of ['SIGINT', 'SIGTERM']) child.kill(signal);
    return exited;
  });
  const server = { child, exited, stderr: '' };
  child.stderr.setEncoding('utf8').on('data', (text) => {
    server.stderr += text;
  });
  const [address] = await Promise.race([once(createInterface({ input: child.stdout }), 'line'), exited.then(() => [])]);
  assert.ok(address, server.stderr);
  const url = new URL(address);
  const token = new URLSearchParams(url.hash.slice(1)).get('token');

  /** The path goes as it is written. A header that is undefined is left out. */
  function begin(path, { method = 'GET', headers } = {}) {
    const all = Object.entries({ authorization: `Bearer ${token}`, ...headers }).filter(
      ([, value]) => value !== undefined,
    );
    const sent = request({
      host: '127.0.0.1',
      port: url.port,
      path,
      method,
      headers: Object.fromEntries(all),
      agent: false,
    });
    return Object.assign(
      sent.on('error', () => undefined),
      { answer: () => answerTo(sent) },
    );
  }
  const get = (path, headers) => begin(path, { headers }).end().answer();
  const post = (path, body = {}, headers = {}) =>
    begin(path, { method: 'POST', headers })
      .end(typeof body === 'string' ? body : JSON.stringify(body))
      .answer();

  /** An open event stream, once it is ready. `next` takes the events in order, and skips those that do not fit. */
  async function listen() {
    const sent = begin('/api/events').end();
    const [response] = await once(sent, 'response');
    const events = [];
    let [name, taken] = ['', 0];
    createInterface({ input: response.on('error', () => undefined) })
      .on('error', () => undefined)
      .on('line', (line) => {
        if (line.startsWith('event: ')) name = line.slice(7);
        if (line.startsWith('data: ')) events.push({ name, ...JSON.parse(line.slice(6)) });
      });
    const next = (fits) =>
      eventually(() => {
        while (taken < events.length) if (fits(events[taken++])) return events[taken - 1];
      }, String(fits));
    await next((event) => event.name === 'ready');
    return { events, next, close: () => sent.destroy() };
  }

  return Object.assign(server, {
    address,
    url,
    token,
    begin,
    get,
    post,
    listen,
    query: (name, input = {}, more = '') =>
      get(`/api/query/${name}?input=${encodeURIComponent(JSON.stringify(input))}${more}`),
  });
}
