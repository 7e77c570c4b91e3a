import {
  appendFileSync,
  chmodSync,
  existsSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { splitFiles } from '../documents/file-bundle.ts';
import { isJsonObject, tryJson } from '../documents/json.ts';
import { GsdError, isOutOfRoom, naming } from '../errors.ts';
import { kindOf, missingFolders, readBytes, removeIfEmpty, replaceFile, TEMP_SUFFIX } from './disk.ts';
import { copyFile, sha256OfFile } from './large-files.ts';
import { clearIfAbandoned } from './lock.ts';
import { fillFolder, type NewFolder, saveFill, undoFill } from './new-folder.ts';

/** One change to the disk, on absolute paths. A write of `null` deletes the file. */
export type Step =
  | { op: 'write'; path: string; bytes: Buffer | null; mode?: number }
  | ({ op: 'fill' } & NewFolder)
  /** For a path with no file yet. Without its SHA-256 the copy is a cache, which an undo deletes unchecked. */
  | { op: 'copy'; path: string; from: string; hash?: string; mode?: number }
  | { op: 'move'; path: string; to: string }
  | { op: 'remove'; path: string }
  | { op: 'mkdir'; path: string }
  | { op: 'rmdir'; path: string };

/** A line of the log. Paths are relative to the journal, so that the project may move before it is recovered. */
interface Entry {
  op: string;
  path: string;
  to?: string;
  mode?: number;
  hash?: string;
}

/**
 * Makes several steps all-or-nothing. Each is logged, with what it replaces, before it happens, and deleting the
 * log is what commits them. So a log that is found means "undo". The caller holds a lock around every call.
 */
export class Journal {
  private readonly folder: string;
  private readonly log: string;
  private count = 0;

  constructor(folder: string) {
    this.folder = folder;
    this.log = join(folder, 'log');
  }

  get unfinished(): boolean {
    return existsSync(this.log);
  }

  /** Makes the changes, but so that they can still be undone. `locks` are lock files that a kill would leave behind. */
  begin(steps: readonly Step[], locks: readonly string[] = []): void {
    this.discard();
    mkdirSync(this.folder, { recursive: true });
    try {
      for (const path of locks) this.record({ op: 'lock', path });
      for (const step of steps) this.perform(step);
    } catch (error) {
      this.rollBack((path) => path);
      throw naming(this.folder, error);
    }
  }

  /** The moment of the commit, without the tidying that follows it. */
  seal(): void {
    rmSync(this.log, { force: true });
  }

  commit(): void {
    this.seal();
    this.discard();
  }

  private discard(): void {
    this.count = 0;
    rmSync(this.folder, { recursive: true, force: true });
  }

  private saved(index: number, side: 'old' | 'new'): string {
    return join(this.folder, `${index}.${side}`);
  }

  private record({ op, path, to, mode, hash }: Entry): void {
    const entry = { op, path: relative(this.folder, path), to: to && relative(this.folder, to), mode, hash };
    appendFileSync(this.log, `${JSON.stringify(entry)}\n`);
    this.count++;
  }

  private makeFolder(folder: string): void {
    for (const path of missingFolders(folder)) {
      this.record({ op: 'mkdir', path });
      mkdirSync(path);
    }
  }

  private fill(folder: NewFolder): void {
    const { path, files } = folder;
    // Through a link, an earlier step may have made the same folder.
    if (kindOf(path)) {
      for (const { name, ...file } of files) this.perform({ op: 'write', path: join(path, name), ...file });
      return;
    }
    this.makeFolder(path);
    saveFill(this.saved(this.count, 'new'), folder);
    this.record({ op: 'fill', path });
    fillFolder(folder);
  }

  private copy({ path, from, hash, mode }: Step & { op: 'copy' }): void {
    if (kindOf(path)) {
      this.perform({ op: 'write', path, bytes: readFileSync(from), mode });
      return;
    }
    this.makeFolder(dirname(path));
    this.record({ op: 'copy', path, hash });
    copyFile(from, path, mode);
  }

  private perform(step: Step): void {
    const { path } = step;
    if (step.op === 'mkdir') {
      this.makeFolder(path);
    } else if (step.op === 'rmdir') {
      if (!lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) return;
      this.record(step);
      removeIfEmpty(path);
    } else if (step.op === 'fill') {
      this.fill(step);
    } else if (step.op === 'copy') {
      this.copy(step);
    } else if (step.op === 'write') {
      if (step.bytes) this.makeFolder(dirname(path));
      const old = readBytes(path);
      if (old) writeFileSync(this.saved(this.count, 'old'), old, { mode: 0o600 });
      if (step.bytes) writeFileSync(this.saved(this.count, 'new'), step.bytes, { mode: 0o600 });
      this.record({ op: 'write', path, mode: old && statSync(path).mode });
      if (step.bytes) replaceFile(path, step.bytes, step.mode);
      else rmSync(path, { force: true });
    } else {
      if (step.op === 'move') this.makeFolder(dirname(step.to));
      const to = step.op === 'move' ? step.to : this.saved(this.count, 'old');
      this.record({ op: 'move', path, to });
      renameSync(path, to);
    }
  }

  /**
   * Undoes the logged steps, last first, and returns the files where it saved edits made since the kill.
   * `confine` vets each path: a journal can arrive with a cloned repository.
   */
  rollBack(confine: (path: string) => string): string[] {
    const lines = this.lines();
    const entries = lines.map((line) => this.readEntry(line, confine));
    const kept: string[] = [];
    let size = lines.reduce((sum, line) => sum + Buffer.byteLength(line) + 1, 0);
    for (const [index, entry] of [...entries.entries()].reverse()) {
      this.undo(entry, index, confine, kept);
      size -= Buffer.byteLength(lines[index] ?? '') + 1;
      truncateSync(this.log, size);
    }
    rmSync(this.log, { force: true });
    this.discard();
    return kept;
  }

  /** The paths that the log names. It fails if `rollBack` would, on a damaged log. */
  paths(confine: (path: string) => string): string[] {
    const entries = this.lines().map((line) => this.readEntry(line, confine));
    return [...new Set(entries.flatMap(({ op, path }) => (op === 'lock' ? [] : [path])))];
  }

  /** The piece after the last line end is a torn line, whose step never began. */
  private lines(): string[] {
    return (readBytes(this.log)?.toString() ?? '').split('\n').slice(0, -1);
  }

  private readEntry(line: string, confine: (path: string) => string): Entry {
    const entry = tryJson(line);
    if (!isJsonObject(entry) || typeof entry.op !== 'string' || typeof entry.path !== 'string') {
      throw new GsdError(
        'document_invalid',
        `${this.log} is damaged. The files it replaced are beside it: check them, then delete that folder.`,
      );
    }
    return {
      op: entry.op,
      path: confine(resolve(this.folder, entry.path)),
      to: typeof entry.to === 'string' ? confine(resolve(this.folder, entry.to)) : undefined,
      mode: typeof entry.mode === 'number' ? entry.mode : undefined,
      hash: typeof entry.hash === 'string' ? entry.hash : undefined,
    };
  }

  private undo(
    { op, path, to, mode, hash }: Entry,
    index: number,
    confine: (path: string) => string,
    kept: string[],
  ): void {
    const present = (name: string): boolean => lstatSync(name, { throwIfNoEntry: false }) !== undefined;
    if (op === 'lock') clearIfAbandoned(path);
    if (op === 'mkdir') removeIfEmpty(path);
    if (op === 'rmdir') mkdirSync(path, { recursive: true });
    if (op === 'move' && to && present(to)) {
      const place = present(path) ? unusedName(`${path}.recovered`) : path;
      mkdirSync(dirname(place), { recursive: true });
      renameSync(to, place);
      if (place !== path) kept.push(place);
    }
    const setAside = (edited: string): void => {
      const name = unusedName(`${edited}.recovered`);
      renameSync(edited, name);
      kept.push(name);
    };
    if (op === 'fill')
      undoFill(path, splitFiles(readBytes(confine(this.saved(index, 'new')))), confine).forEach(setAside);
    if (op !== 'write' && op !== 'copy') return;
    if (kindOf(dirname(path)) === 'directory') rmSync(path + TEMP_SUFFIX, { force: true });
    if (op === 'copy') {
      if (kindOf(path) !== 'file') return;
      if (hash && sha256OfFile(path) !== hash) setAside(path);
      else rmSync(path);
      return;
    }
    const [old, written] = [this.saved(index, 'old'), this.saved(index, 'new')].map((name) => readBytes(confine(name)));
    const current = readBytes(path);
    if (old && current?.equals(old)) return;
    if (current && !written?.equals(current)) {
      const copy = unusedName(`${path}.recovered`);
      replaceFile(copy, current);
      kept.push(copy);
    }
    if (old) {
      mkdirSync(dirname(path), { recursive: true });
      putBack(path, old, confine(this.saved(index, 'old')), mode);
    } else if (current) rmSync(path);
  }
}

/** A full disk has no room for a copy, so there the saved file itself gets the name. The journal keeps its own. */
function putBack(path: string, bytes: Buffer, saved: string, mode: number | undefined): void {
  try {
    replaceFile(path, bytes, mode);
  } catch (error) {
    if (!isOutOfRoom(error)) throw error;
    linkSync(saved, path + TEMP_SUFFIX);
    if (mode !== undefined) chmodSync(path + TEMP_SUFFIX, mode);
    renameSync(path + TEMP_SUFFIX, path);
  }
}

export function unusedName(path: string): string {
  let name = path;
  for (let n = 2; existsSync(name); n++) name = `${path}-${n}`;
  return name;
}
