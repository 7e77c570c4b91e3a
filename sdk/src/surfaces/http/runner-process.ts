import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { isJsonObject, tryJson } from '../../documents/json.ts';
import { oneLine } from '../../documents/safe-text.ts';
import type { RunEvent } from '../../engine/ledger/entry.ts';
import { GsdError, REASONS, type Reason, toGsdError } from '../../errors.ts';
import type { Host } from '../../project/host.ts';
import type { AnswerRequest } from './api.ts';

export interface RunnerProcess {
  send(line: AnswerRequest | { stop: true }): void;
  kill(): void;
  /** Resolves once it has gone and its events are all told, to what went wrong if it never said how the run ended. */
  gone: Promise<GsdError>;
}

const KEPT_STDERR = 4_000;
/** How long the pipes are read after the runner has gone, in case something that it started holds them open. */
const LAST_OUTPUT_MS = 1_000;

const isReason = (value: unknown): value is Reason => typeof value === 'string' && Object.hasOwn(REASONS, value);

function failureOf(stderr: string, ending: string): GsdError {
  const line = tryJson(stderr.trim().split('\n').at(-1) ?? '');
  if (isJsonObject(line) && isReason(line.reason)) return new GsdError(line.reason, String(line.message));
  return new GsdError('io_failed', `The runner ended with ${ending}. ${oneLine(stderr)}`.trim());
}

/** Starts this copy's own `gsd-sdk`. */
export function startRunner(host: Host, args: readonly string[], onEvent: (event: RunEvent) => void): RunnerProcess {
  const child = spawn(process.execPath, [join(host.assets, 'bin', 'gsd-sdk.cjs'), ...args], {
    cwd: host.cwd,
    env: host.env,
    // In our process group, Ctrl-C would reach it beside our own stop, and two stops kill its unit.
    detached: process.platform !== 'win32',
    windowsHide: true,
  });
  let stderr = '';
  child.stdin.on('error', () => undefined);
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    stderr = (stderr + text).slice(-KEPT_STDERR);
  });
  createInterface({ input: child.stdout }).on('line', (line) => {
    const event = tryJson(line);
    if (isJsonObject(event) && typeof event.type === 'string') onEvent(event as unknown as RunEvent);
  });
  child.on('exit', () =>
    setTimeout(() => {
      child.stdout.destroy();
      child.stderr.destroy();
    }, LAST_OUTPUT_MS).unref(),
  );
  return {
    send: (line) => void child.stdin.write(`${JSON.stringify(line)}\n`),
    kill: () => void child.kill('SIGKILL'),
    gone: new Promise((resolve) => {
      child.on('error', (error) => resolve(toGsdError(error)));
      child.on('close', (code, signal) => resolve(failureOf(stderr, signal ?? `exit code ${code}`)));
    }),
  };
}
