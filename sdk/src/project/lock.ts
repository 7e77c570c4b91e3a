import { mkdirSync, readFileSync, readlinkSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname } from 'node:path';
import { errorCode, GsdError, isOutOfRoom, naming } from '../errors.ts';
import { kindOf, missingFolders, removeIfEmpty, unlessMissing } from './disk.ts';

const DEFAULT_WAIT_MS = 15_000;
/** A lock is created, then filled. One that stays empty this long lost its owner in between. */
const EMPTY_STALE_MS = 5_000;
/** A holder on another machine or in another sandbox cannot be probed, so only great age marks it dead. */
const FOREIGN_STALE_MS = 300_000;
const HEARTBEAT_MS = 20_000;

/** Where a process id means something: this machine and, on Linux, this PID namespace. */
function processScope(): string {
  try {
    return `${hostname()} ${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return hostname();
  }
}

function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) !== 'ESRCH';
  }
  // A killed process that nobody has reaped yet still answers signals.
  return !/\) Z /.test(unlessMissing(() => readFileSync(`/proc/${pid}/stat`, 'utf8')) ?? '');
}

/** When a process started, in the kernel's ticks, which tells it from a later one with its id. Linux only. */
function birthOf(pid: number): string | undefined {
  const stat = unlessMissing(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  return stat?.slice(stat.lastIndexOf(')') + 2).split(' ')[19];
}

/** What a lock says of its holder. Some tools lock with an empty folder, which names none that can be probed. */
function lockText(lockPath: string): string {
  try {
    return readFileSync(lockPath, 'utf8');
  } catch (error) {
    if (errorCode(error) === 'EISDIR') return 'unknown';
    throw error;
  }
}

export function isAbandoned(lockPath: string): boolean {
  const lock = unlessMissing(() => ({ text: lockText(lockPath), since: statSync(lockPath).mtimeMs }));
  if (!lock) return false;
  const [holder = '', scope, birth] = lock.text.trim().split('\n');
  const age = Date.now() - lock.since;
  if (!holder) return age > EMPTY_STALE_MS;
  if (!/^[1-9]\d*$/.test(holder) || (scope && scope !== processScope())) return age > FOREIGN_STALE_MS;
  return !isAlive(Number(holder)) || (birth !== undefined && birth !== (birthOf(Number(holder)) ?? birth));
}

/** Whether a lock is there, and its holder may still be at work. */
export const isHeld = (lockPath: string): boolean => kindOf(lockPath) === 'file' && !isAbandoned(lockPath);

const signature = (): string => `${process.pid}\n${processScope()}\n`;

function tryCreate(lockPath: string, text = signature()): boolean {
  try {
    writeFileSync(lockPath, text, { flag: 'wx' });
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    if (isOutOfRoom(error)) rmSync(lockPath, { force: true });
    throw naming(lockPath, error);
  }
}

/** Removes a dead holder's lock. It checks again under a second lock, or two waiters could each remove one. */
export function clearIfAbandoned(lockPath: string): void {
  if (!isAbandoned(lockPath)) return;
  const guard = `${lockPath}.lock`;
  if (!tryCreate(guard)) {
    clearIfAbandoned(guard);
    return;
  }
  try {
    if (!isAbandoned(lockPath)) return;
    if (kindOf(lockPath) === 'directory') removeIfEmpty(lockPath);
    else rmSync(lockPath, { force: true });
  } finally {
    rmSync(guard, { force: true });
  }
}

/** Removes a lock file if this process holds it. */
export function releaseLock(lockPath: string): void {
  if (unlessMissing(() => readFileSync(lockPath, 'utf8'))?.startsWith(signature())) rmSync(lockPath, { force: true });
}

/** The process id in a lock file, if it has one yet. */
export const holderOf = (lockPath: string): string | undefined =>
  unlessMissing(() => lockText(lockPath))?.split('\n')[0] || undefined;

/**
 * Takes a lock that is held for hours, without waiting, and returns its release; undefined if another holds it.
 * The file is touched as time passes, so that those who cannot probe this process never judge it dead by age.
 */
export function tryLastingLock(lockPath: string): (() => void) | undefined {
  clearIfAbandoned(lockPath);
  if (!tryCreate(lockPath, `${signature()}${birthOf(process.pid) ?? ''}\n`)) return undefined;
  const touch = (): void => unlessMissing(() => utimesSync(lockPath, new Date(), new Date()));
  const heartbeat = setInterval(touch, HEARTBEAT_MS).unref();
  return () => {
    clearInterval(heartbeat);
    releaseLock(lockPath);
  };
}

export function lockWaitMs(env: Readonly<Record<string, string | undefined>>): number {
  return /^\d+$/.test(env.GSD_LOCK_TIMEOUT_MS ?? '') ? Number(env.GSD_LOCK_TIMEOUT_MS) : DEFAULT_WAIT_MS;
}

/** Takes `<path>.lock` and returns its release. Folders made for the lock go again if they stay empty. */
export function acquireLock(path: string, waitMs: number): () => void {
  const lockPath = `${path}.lock`;
  const deadline = Date.now() + waitMs;
  const made = new Set<string>();
  for (let pause = 2; ; pause = Math.min(pause * 1.5, 80)) {
    for (const folder of missingFolders(dirname(lockPath))) {
      mkdirSync(folder, { recursive: true });
      made.add(folder);
    }
    const taken = unlessMissing(() => {
      clearIfAbandoned(lockPath);
      return tryCreate(lockPath);
    });
    if (taken) break;
    if (Date.now() >= deadline) {
      throw new GsdError(
        'lock_timeout',
        `${lockPath} is held by process ${holderOf(lockPath) ?? 'unknown'}. Try again when it has finished, or delete the lock if that process is not writing.`,
      );
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause * (0.5 + Math.random()));
  }
  return () => {
    releaseLock(lockPath);
    for (const folder of [...made].reverse()) removeIfEmpty(folder);
  };
}
