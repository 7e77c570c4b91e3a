import { spawn } from 'node:child_process';
import { failureOf, GRACE_MS, ProcessTree } from '../../run/launch/process-tree.ts';
import type { Surroundings } from './api.ts';

export interface ChildOptions {
  cwd: string;
  env: Surroundings['env'];
  signal: AbortSignal | undefined;
  stdin?: string;
  onOutput(chunk: string): void;
}

export interface Ending {
  /** Undefined if it succeeded. */
  failure: string | undefined;
  stderr: string;
}

/** Runs a program with no shell. Cancelling ends it and what it started, such as a git hook, and then rejects. */
export function runChild([program = '', ...args]: readonly string[], options: ChildOptions): Promise<Ending> {
  const { cwd, env, signal, stdin, onOutput } = options;
  return new Promise((resolve, reject) => {
    const cancelled = new Error('Cancelled.');
    if (signal?.aborted) return reject(cancelled);
    const child = spawn(program, args, { cwd, env, detached: process.platform !== 'win32', windowsHide: true });
    let stderr = '';

    const cancel = async (): Promise<void> => {
      if (child.pid) await new ProcessTree(child.pid).end(GRACE_MS);
      reject(cancelled);
    };
    const finish = (failure: string | undefined): void => {
      signal?.removeEventListener('abort', cancel);
      if (!signal?.aborted) resolve({ failure, stderr: stderr.trim() });
    };

    signal?.addEventListener('abort', cancel);
    child.stdout.setEncoding('utf8').on('data', onOutput);
    child.stderr.setEncoding('utf8').on('data', (chunk: string) => {
      stderr += chunk;
    });
    // A program that ends before it has read its input says why on stderr.
    child.stdin.on('error', () => undefined).end(stdin);
    child.on('error', ({ message }) => finish(`could not be started (${message})`));
    child.on('close', (code, name) => finish(failureOf(code, name)));
  });
}
