import { writeSync } from 'node:fs';
import { homedir } from 'node:os';
import { errorCode } from '../../errors.ts';
import type { Terminal } from './main.ts';

/** Writes without Node's streams, which take longer to start than most queries take to run. */
function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (errorCode(error) === 'EPIPE') return;
      if (errorCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

/** Everything is already written, so this skips Node's slow teardown. On Windows the streams may still be draining. */
export function finish(running: NodeJS.Process, code: number): void {
  running.exitCode = code;
  if (running.platform !== 'win32') running.exit();
}

export function processTerminal(running: NodeJS.Process, assets: string): Terminal {
  const { env, platform } = running;
  // The Windows console needs the streams to show anything but ASCII.
  const writer = (descriptor: 1 | 2) => (text: string) =>
    platform === 'win32'
      ? void running[descriptor === 1 ? 'stdout' : 'stderr'].write(text)
      : writeAll(descriptor, text);
  return {
    cwd: running.cwd(),
    home: (platform === 'win32' ? env.USERPROFILE : env.HOME) || homedir(),
    env,
    assets,
    now: () => new Date(),
    stdout: writer(1),
    stderr: writer(2),
    columns: () => (running.stdout.isTTY ? running.stdout.columns : undefined),
  };
}
