// `npm run test:fuzz`: starts the worker, and ends it if it stays on one case.
import { spawn } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { sandbox } from '../support/sandbox.ts';

/** A case takes from a millisecond to a second or so. The rest is for a busy machine. */
const HANG_SECONDS = 60;

const text = { type: 'string' };
const { values } = parseArgs({ options: { seed: text, times: text, only: text, path: text } });
const [seed, times] = [values.seed ?? 1, values.times ?? 1].map(Number);
if (!Number.isInteger(seed) || !Number.isInteger(times) || times < 1) {
  console.error('--seed takes a whole number, and --times one of 1 or more.');
  process.exit(1);
}

const progress = join(sandbox({ progress: 'loading the targets\n' }).root, 'progress');
const job = JSON.stringify({ ...values, seed, times, progress });
const worker = spawn(process.execPath, [...process.execArgv, join(import.meta.dirname, 'worker.ts'), job], {
  stdio: 'inherit',
});

// Ticks are counted, not read from the clock, so that a machine that was suspended has not hung.
let stamp = 0;
let idle = 0;
const watch = setInterval(() => {
  const { mtimeMs } = statSync(progress);
  idle = mtimeMs === stamp ? idle + 1 : 0;
  stamp = mtimeMs;
  if (idle >= HANG_SECONDS) worker.kill('SIGKILL');
}, 1000);

worker.on('exit', (code) => {
  clearInterval(watch);
  if (code === null)
    console.log(`✖ ${idle >= HANG_SECONDS ? 'A hang' : 'A crash'} in ${readFileSync(progress, 'utf8').split('\0')[0]}`);
  process.exitCode = code ?? 1;
});
