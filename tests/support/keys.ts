import { chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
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
  });
}
