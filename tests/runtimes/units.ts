import assert from 'node:assert/strict';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { driveRunner } from './harness/index.ts';

const root = join(import.meta.dirname, '../..');

const PROGRAM = `
import { readFileSync } from 'node:fs';
import { openProject } from './sdk/src/project/open.ts';
import { openRuntime } from './sdk/src/run/launch/open.ts';

const { id, assets, units } = JSON.parse(readFileSync(0, 'utf8'));
const host = { cwd: process.cwd(), home: process.env.HOME, env: process.env, now: () => new Date(), assets, warn() {} };
for (const { permissions = 'normal', agent, limitMs = 120000, ...request } of units) {
  try {
    const runtime = openRuntime(openProject(host), { id, permissions });
    const prompt = agent ? request.prompt + '\\n\\n' + runtime.install().agent(agent) : request.prompt;
    const activity = [];
    const listener = { onActivity: (...told) => activity.push(told), onSpending() {}, signal: AbortSignal.timeout(limitMs) };
    console.log(JSON.stringify({ ...(await runtime.run({ cwd: host.cwd, ...request, prompt, ...listener })), activity }));
  } catch ({ reason, message }) {
    console.log(JSON.stringify({ reason, message }));
  }
}`;

/** Runs units in turn through `openRuntime`, as the package's own copy of the SDK would, and gives their results. */
export async function runUnits(id, { home, project, ...options }, units, script) {
  const outfile = join(home, 'run-units.mjs');
  const source = { contents: PROGRAM, resolveDir: root };
  buildSync({ stdin: source, bundle: true, platform: 'node', format: 'esm', mainFields: ['module', 'main'], outfile });
  const stdin = JSON.stringify({ id, assets: join(root, 'dist'), units });
  const run = await driveRunner(id, { home, project, argv: ['node', outfile], stdin, ...options }, script);
  assert.equal(run.exitCode, 0, run.stderr);
  return run.stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}
