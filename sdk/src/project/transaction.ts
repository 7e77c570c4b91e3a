import { accessSync, constants, mkdirSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { decode, encode, UTF8 } from '../documents/encoding.ts';
import { GsdError, inFile } from '../errors.ts';
import { type Kind, kindOf, missingFolders, removeIfEmpty, replaceFile } from './disk.ts';
import type { Journal, Step } from './journal.ts';
import { RUNTIME_DIR } from './layout.ts';
import { acquireLock, lockWaitMs, releaseLock } from './lock.ts';
import { checkPlanningText, type FolderEntry, Project } from './project.ts';
import { locateForWriting, withWriteLock } from './recovery.ts';
import { isAtOrUnder, type Staged, Staging } from './staging.ts';

/** Other GSD tools lock these files, so a transaction holds their locks from its first read. */
const LOCKED_ON_READ = /(?:^|\/)(?:STATE\.md|ROADMAP\.md|config\.json)$/;

/** A project whose reads see the changes staged so far. Nothing reaches the disk until `change` returns. */
export class Transaction extends Project {
  private readonly staging = new Staging();
  readonly changes: readonly Staged[] = this.staging.changes;
  private readonly disk: Project;
  private readonly dryRun: boolean;
  private readonly locks = new Map<string, () => void>();

  constructor(project: Project, dryRun: boolean) {
    super(project.host, project);
    this.disk = new Project(project.host, project);
    this.dryRun = dryRun;
  }

  override kind(path: string): Kind | undefined {
    const { kind, onDisk } = this.staging.at(path);
    return kind ?? (onDisk === undefined ? undefined : this.disk.kind(onDisk));
  }

  override list(folder: string): FolderEntry[] {
    return this.once(`list ${folder}`, () => {
      const { onDisk } = this.staging.at(folder);
      const existing = onDisk === undefined ? [] : this.listDisk(onDisk);
      const touched = this.staging.touchedNames(folder);
      if (!touched.length) return existing;
      const kinds = new Map<string, Kind | undefined>(existing.map(({ name, kind }) => [name, kind]));
      for (const name of touched) kinds.set(name, this.kind(posix.join(folder, name)));
      return [...kinds.keys()].sort().flatMap((name) => {
        const kind = kinds.get(name);
        return kind ? [{ name, kind }] : [];
      });
    });
  }

  /** The transaction's own locks are no part of the project. */
  private listDisk(folder: string): FolderEntry[] {
    const isOwnLock = (name: string): boolean =>
      name.endsWith('.lock') && this.locks.has(join(this.locate(folder), name.slice(0, -'.lock'.length)));
    return this.disk.list(folder).filter(({ name }) => !isOwnLock(name));
  }

  override bytes(path: string): Buffer | undefined {
    if (LOCKED_ON_READ.test(path)) this.lock(path);
    const { bytes, onDisk } = this.staging.at(path);
    return bytes ?? (onDisk === undefined ? undefined : this.disk.bytes(onDisk));
  }

  /** Creates or replaces a file, in the encoding it already has. Returns whether that changed anything. */
  write(path: string, text: string): boolean {
    locateForWriting(this, path);
    this.lock(path);
    const before = this.bytes(path);
    const old = before && inFile(path, () => decode(before, this.host.env.GSD_ENCODING));
    if (old) checkPlanningText(path, old.text);
    // Or a pasted conflict, say, would leave a file that the next query refuses.
    checkPlanningText(path, text, `The text to be written to ${path}`);
    const bytes = inFile(path, () => encode(text, old?.encoding ?? UTF8));
    if (before?.equals(bytes)) return false;
    const { onDisk } = this.staging.at(path);
    const replaced = onDisk !== undefined && this.disk.kind(onDisk) === 'file' ? onDisk : undefined;
    if (replaced) locateForWriting(this, replaced);
    this.staging.add({ op: 'write', path, bytes, before, onDisk: replaced });
    this.forget();
    return true;
  }

  /** Patches a file that must exist. Returns whether that changed anything. */
  edit(path: string, patch: (text: string) => string): boolean {
    locateForWriting(this, path);
    this.lock(path);
    const text = this.mustRead(path);
    return this.write(
      path,
      inFile(path, () => patch(text)),
    );
  }

  /** Renames a file or folder. It never replaces one. */
  move(path: string, to: string): void {
    if (!this.exists(path)) throw new GsdError('file_not_found', `${path} does not exist, so it cannot be moved.`);
    if (this.exists(to))
      throw new GsdError('path_refused', `${to} already exists, so ${path} cannot move there. Rename one of them.`);
    if (isAtOrUnder(to, path)) throw new GsdError('path_refused', `${path} cannot move into itself, to ${to}.`);
    this.stage({ op: 'move', path, to });
  }

  /** Deletes a file, or a folder with all it holds. */
  remove(path: string): void {
    if (this.exists(path)) this.stage({ op: 'remove', path });
  }

  makeFolder(path: string): void {
    if (!this.exists(path)) this.stage({ op: 'mkdir', path });
  }

  private stage(change: Staged): void {
    this.toStep(change);
    this.staging.add(change);
    this.forget();
  }

  private lock(path: string): void {
    const { onDisk } = this.staging.at(path);
    if (this.dryRun || onDisk === undefined || this.disk.kind(posix.dirname(onDisk)) !== 'directory') return;
    const real = this.locate(onDisk);
    if (!this.locks.has(real)) this.locks.set(real, acquireLock(real, lockWaitMs(this.host.env)));
  }

  private toStep(change: Staged): Step {
    if (change.op === 'write')
      return { op: 'write', path: locateForWriting(this, change.onDisk ?? change.path), bytes: change.bytes };
    // A link is moved or removed itself, not what it points to.
    const entry = (path: string): string => join(locateForWriting(this, posix.dirname(path)), posix.basename(path));
    return change.op === 'move'
      ? { op: 'move', path: entry(change.path), to: entry(change.to) }
      : { op: change.op, path: entry(change.path) };
  }

  /** For `change` alone. */
  commit(journal: Journal): void {
    // Files are replaced where they now are, before anything moves, so that links and permissions are the real ones.
    const replaces = (change: Staged): boolean => change.op === 'write' && change.onDisk !== undefined;
    const replacements = this.changes.filter(replaces).map((change) => this.toStep(change));
    const steps = [...replacements, ...this.changes.filter((change) => !replaces(change)).map((c) => this.toStep(c))];
    // Renaming over a read-only file would succeed, against its owner's wish.
    for (const { path } of replacements) accessSync(path, constants.W_OK);
    const [only] = steps;
    if (steps.length === 1 && only?.op === 'write' && only.bytes) {
      writeAlone(only.path, only.bytes);
    } else if (steps.length) {
      ensureRuntimeDir(this.disk);
      journal.begin(
        steps,
        [...this.locks.keys()].map((path) => `${path}.lock`),
      );
      journal.commit();
    }
  }

  /** For `change` alone. */
  unlock(): void {
    for (const [path, release] of this.locks) {
      release();
      releaseLock(join(this.root, this.staging.destination(this.disk.argument(`${path}.lock`))));
    }
  }
}

/** One file needs no journal. Folders made for it go again if it cannot be written. */
function writeAlone(path: string, bytes: Buffer): void {
  const made = missingFolders(dirname(path));
  try {
    mkdirSync(dirname(path), { recursive: true });
    replaceFile(path, bytes);
  } catch (error) {
    made.reverse().forEach(removeIfEmpty);
    throw error;
  }
}

/** Creates the self-ignoring folder for what belongs to this machine, and returns its real path. */
export function ensureRuntimeDir(project: Project): string {
  const folder = locateForWriting(project, RUNTIME_DIR);
  mkdirSync(folder, { recursive: true });
  if (!kindOf(join(folder, '.gitignore'))) replaceFile(join(folder, '.gitignore'), Buffer.from('*\n'));
  return folder;
}

/**
 * The one way to write. `work` reads and stages through the transaction, and must be synchronous. If it throws,
 * nothing is written; after a kill, the next query finds all of it or none. A dry run takes no lock and writes nothing.
 */
export function change<T>(project: Project, work: (tx: Transaction) => T, { dryRun = false } = {}): T {
  const tx = new Transaction(project, dryRun);
  if (dryRun) return work(tx);
  return withWriteLock(project, (journal) => {
    try {
      const result = work(tx);
      tx.commit(journal);
      return result;
    } finally {
      tx.unlock();
      project.forget();
    }
  });
}
