import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { main } from '../../sdk/src/surfaces/cli/main.ts';
import { legacyMain } from '../../sdk/src/surfaces/legacy/main.ts';
import { getShitDone, offline } from '../support/other-tools.ts';
import { DIST } from '../support/sandbox.ts';
import { GIT_IDENTITY } from './copy.ts';

// Puts one call to either tool. An answer is `{ value }`, or `{ failure }` and, from gsd-kit, its `reason`.

const predecessor = await getShitDone();
const INSTANT = /\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z/g;

const argvOf = ({ dialect, query, args }) =>
  dialect === 'sdk' ? ['query', query, ...args] : [...query.split('.'), ...args];

/** Parses what a tool printed, with names in place of the paths and times that change from run to run. */
function parsed(box, stdout, isNow) {
  const text = stdout
    .replaceAll(box.root, '<project>')
    .replaceAll(box.home, '<home>')
    .replaceAll(dirname(dirname(predecessor.sdk)), '<package>')
    .replace(INSTANT, (instant) => (isNow(new Date(instant)) ? '<now>' : instant));
  return JSON.parse(text);
}

/** Asks 1.42.3. `at` is the time that it went by. */
function askTheirs(box, call) {
  const { program, args, env } = offline(predecessor.node, [predecessor[call.dialect], ...argvOf(call)], box.home);
  const started = new Date();
  const options = {
    cwd: box.root,
    env: { ...env, ...GIT_IDENTITY },
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
    timeout: 120_000,
  };
  const { status, stdout, stderr, error } = spawnSync(program, args, options);
  if (error) throw error;
  // A tool that never started must not pass for one that refused.
  if (status !== 0 && !/^Error: /m.test(stderr)) throw new Error(`1.42.3 did not run ${call.query}: ${stderr}`);
  if (status !== 0) return { at: started, failure: stderr.trim() };
  const ended = new Date();
  const isNow = (instant) => instant >= started && instant <= ended;
  const at = stdout.match(INSTANT)?.find((instant) => isNow(new Date(instant))) ?? started;
  const value = parsed(box, stdout, isNow);
  return value?.error && !('found' in value) ? { at, failure: value.error } : { at, value };
}

export const recordingOf = (folder, copy, { dialect, query, args }) =>
  join(
    folder,
    `${createHash('sha256')
      .update(JSON.stringify([copy.fingerprint, { dialect, query, args }]))
      .digest('hex')
      .slice(0, 24)}.json`,
  );

/** The same on an untouched copy. With a folder, the answer is kept there and not asked for again. */
export function recordedAnswer(copy, call, folder) {
  const file = folder && recordingOf(folder, copy, call);
  if (file && existsSync(file)) return JSON.parse(readFileSync(file, 'utf8'));
  const answer = askTheirs(copy, call);
  copy.restore();
  if (file) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(`${file}.partial`, JSON.stringify(answer));
    renameSync(`${file}.partial`, file);
  }
  return answer;
}

/** Asks gsd-kit, in this process, with its clock stopped. */
export async function askOurs(box, call, at = new Date()) {
  const now = new Date(at);
  const output = { stdout: '', stderr: '' };
  const to = (stream) => (text) => {
    output[stream] += text;
  };
  const host = { cwd: box.root, home: box.home, env: box.env, assets: DIST, now: () => now };
  const program = call.dialect === 'sdk' ? main : legacyMain;
  const code = await program(['--json-errors', ...argvOf(call)], {
    ...host,
    stdout: to('stdout'),
    stderr: to('stderr'),
  });
  if (code === 0) return { value: parsed(box, output.stdout, (instant) => instant.getTime() === now.getTime()) };
  const { reason, message } = JSON.parse(output.stderr);
  return { failure: message, reason };
}

function succeeded(answer, query) {
  assert.equal(answer.failure, undefined, `${query}: ${answer.failure}`);
  return answer.value;
}

/** gsd-kit and the two programs of 1.42.3, each as a function of a query that must succeed. `flags` go on every call. */
export function programsOn(box, flags = []) {
  const call = (dialect, [query, ...args]) => ({ dialect, query, args: [...args, ...flags] });
  return {
    ours: async (...words) => succeeded(await askOurs(box, call('sdk', words)), words[0]),
    sdk: (...words) => succeeded(askTheirs(box, call('sdk', words)), words[0]),
    tools: (...words) => succeeded(askTheirs(box, call('tools', words)), words[0]),
  };
}
