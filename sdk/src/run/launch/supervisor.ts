import { spawn } from 'node:child_process';
import { rmSync } from 'node:fs';
import { failureOf, GRACE_MS, ProcessTree } from './process-tree.ts';

// A process between the runner and a CLI. A runner that is killed can end nothing, but its channel to this one closes.

/** Under the assets folder. */
export const SUPERVISOR_FILE = 'bin/gsd-unit.cjs';

const SURVEY_MS = 1_000;
/** Enough for git to drop its lock, and less than a new runner needs to start a unit. */
const ORPHAN_GRACE_MS = 200;

export interface Job {
  argv: string[];
  cwd: string;
  env: Record<string, string | undefined>;
  /** Deleted at the end, since the runner may be gone. */
  folder: string;
}

/** The runner sends a job, and perhaps a stop. */
export type Order = Job | 'stop';
export type Report = { pid: number } | { unstarted: string } | { failure: string | undefined };

function watch(self: NodeJS.Process, { argv: [program = '', ...args], cwd, env, folder }: Job): void {
  // A report to a runner that has gone is lost, which is no error.
  const report = (message: Report, then = (): void => undefined): unknown => self.send?.(message, then);
  const leave = (last: Report): void => {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    report(last, () => self.exit(0));
  };
  const child = spawn(program, args, { cwd, env, stdio: 'inherit', detached: self.platform !== 'win32' });
  child.on('error', ({ message }) => leave({ unstarted: message }));
  if (!child.pid) return;

  report({ pid: child.pid });
  const tree = new ProcessTree(child.pid);
  setInterval(() => tree.survey(), SURVEY_MS);
  self.on('message', () => tree.end(GRACE_MS));
  self.on('SIGTERM', () => tree.end(GRACE_MS));
  self.on('disconnect', () => tree.end(ORPHAN_GRACE_MS));
  if (!self.connected) tree.end(ORPHAN_GRACE_MS);
  child.on('exit', async (code, signal) => {
    // Windows finds a tree only through its root, whose id is free again by now.
    if (self.platform !== 'win32') await tree.end(GRACE_MS);
    leave({ failure: failureOf(code, signal) });
  });
}

export function supervise(self: NodeJS.Process): void {
  self.once('message', (job: Job) => {
    try {
      watch(self, job);
    } catch (error) {
      // Such as for arguments that are too long.
      self.send?.({ unstarted: String(error) }, () => self.exit(0));
    }
  });
}
