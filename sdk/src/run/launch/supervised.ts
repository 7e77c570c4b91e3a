import { spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { GsdError } from '../../errors.ts';
import { lineSplitter } from './events.ts';
import { failureOf, GRACE_MS, ProcessTree } from './process-tree.ts';
import { type Job, type Order, type Report, SUPERVISOR_FILE } from './supervisor.ts';

const STDERR_CHARACTERS = 32_000;
/** How long output may stay open after the last known process has gone. */
const DRAIN_MS = 2_000;

export interface Exit {
  stopped: boolean;
  /** Undefined if it exited with 0. */
  failure: string | undefined;
  /** The end of it. */
  stderr: string;
}

export interface Supervision {
  assets: string;
  /** The file that is its stdin. Cline takes a file, but not the socket that Node calls a pipe. */
  input: string;
  signal: AbortSignal;
  onLine(line: string): void;
}

/** Runs a program with no shell, out of the terminal's reach. It settles once the program and all it started are gone. */
export function runSupervised(job: Job, { assets, input, signal, onLine }: Supervision): Promise<Exit> {
  const stdin = openSync(input, 'r');
  const supervisor = spawn(process.execPath, [join(assets, SUPERVISOR_FILE)], {
    env: { ...job.env, NODE_OPTIONS: undefined },
    stdio: [stdin, 'pipe', 'pipe', 'ipc'],
    detached: true,
    windowsHide: true,
  });
  closeSync(stdin);

  return new Promise((resolve, reject) => {
    let [stopped, stderr] = [false, ''];
    let pid: number | undefined;
    let last: Exclude<Report, { pid: number }> | undefined;
    let cleaning: Promise<void> | undefined;
    const order = (message: Order): unknown => supervisor.send(message, () => undefined);
    const stop = (): void => {
      stopped = true;
      order('stop');
    };
    const unstarted = (cause: string): void =>
      reject(new GsdError('runtime_unavailable', `${job.argv[0]} could not be started in ${job.cwd}: ${cause}`));
    const split = lineSplitter(onLine);

    supervisor.stdout?.setEncoding('utf8').on('data', split);
    supervisor.stderr?.setEncoding('utf8').on('data', (chunk: string) => {
      stderr = (stderr + chunk).slice(-STDERR_CHARACTERS);
    });
    supervisor.on('message', (report: Report) => {
      if ('pid' in report) pid = report.pid;
      else last = report;
    });
    supervisor.on('error', ({ message }) => unstarted(message));
    supervisor.on('exit', (code) => {
      signal.removeEventListener('abort', stop);
      if (code !== 0 && pid) cleaning = new ProcessTree(pid).end(GRACE_MS);
      setTimeout(() => {
        supervisor.stdout?.destroy();
        supervisor.stderr?.destroy();
      }, DRAIN_MS).unref();
    });
    supervisor.on('close', async (code, name) => {
      await cleaning;
      split('\n');
      if (last && 'unstarted' in last) unstarted(last.unstarted);
      else if (!pid) unstarted(`${join(assets, SUPERVISOR_FILE)} ${failureOf(code, name)}. Run the installer again.`);
      else
        resolve({
          stopped,
          stderr,
          failure: last ? last.failure : `lost its supervisor, which ${failureOf(code, name)}`,
        });
    });
    signal.addEventListener('abort', stop);
    order(job);
  });
}
