import { readdirSync, readFileSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { decode, looksMisread } from '../documents/encoding.ts';
import { MAX_NESTING, occursOver } from '../documents/json.ts';
import { checkSoundness } from '../documents/soundness.ts';
import { GsdError, inFile } from '../errors.ts';
import { isInside, type Kind, kindOf, realPath, sameFileAs, unlessMissing } from './disk.ts';
import type { Host } from './host.ts';
import { KEY_STORE, PLANNING } from './layout.ts';
import { checkPlanningOnly } from './planning-fence.ts';
import { toPosix } from './root.ts';

const MAX_FILE_BYTES = 8 * 1024 * 1024;

/** Such a path needs no normalising, which costs more than the system call that follows it. */
const isPlain = (path: string): boolean =>
  sep === '/' && path.startsWith(PLANNING) && !path.includes('..') && !path.endsWith('/');

/** A link that is broken, loops or leads somewhere closed to us must not hide the rest of its folder. */
function linkedKind(path: string): Kind {
  try {
    return kindOf(path) ?? 'other';
  } catch {
    return 'other';
  }
}

export function checkPlanningText(path: string, text: string, name = path): void {
  if (path.startsWith(PLANNING)) inFile(name, () => checkSoundness(path, text));
}

export interface FolderEntry {
  name: string;
  kind: Kind;
}

export interface ProjectPlace {
  /** Absolute, with links resolved. */
  root: string;
  /** The folder of shared planning files: `.planning`, or a folder in it under `GSD_PROJECT`. */
  base: string;
  workstream: string | undefined;
}

/**
 * One query's read-only view of a project. Paths are relative to the root, with forward slashes, and no read
 * leaves the root. It lives for one query, so what it remembers cannot go stale.
 */
export class Project implements ProjectPlace {
  readonly host: Host;
  readonly root: string;
  readonly base: string;
  readonly workstream: string | undefined;
  /** The real locations of folders that a listing has shown to be no links. */
  private readonly listedFolders = new Map<string, string>();
  private readonly remembered = new Map<string, unknown>();

  constructor(host: Host, { root, base, workstream }: ProjectPlace) {
    this.host = host;
    this.root = root;
    this.base = base;
    this.workstream = workstream;
  }

  /** A file that each workstream has its own of: STATE.md, ROADMAP.md, REQUIREMENTS.md, `phases`, config.json. */
  scoped(name: string): string {
    return this.workstream ? `${this.base}/workstreams/${this.workstream}/${name}` : this.shared(name);
  }

  /** A planning file that all workstreams share. */
  shared(name: string): string {
    return `${this.base}/${name}`;
  }

  /** The real location of a path. This is the one check that keeps reads and writes inside the project. */
  locate(path: string): string {
    if (path.includes('\0')) throw new GsdError('usage', 'A path cannot hold a NUL character.');
    const real = realPath(isPlain(path) ? this.root + sep + path : resolve(this.root, path));
    if (this.host.planningOnly) checkPlanningOnly(this, path, real);
    if (isInside(this.root, real)) return real;
    throw new GsdError(
      'path_outside_project',
      `${path} leads outside the project (${this.root}). Use a path inside it.`,
    );
  }

  /** A path that a caller typed, as a project path. It is tried from the root, then from the working directory. */
  argument(typed: string): string {
    if (!typed.trim()) throw new GsdError('sdk_missing_arg', 'A path argument is empty.');
    const fromRoot = resolve(this.root, typed);
    const fromCwd = resolve(this.host.cwd, typed);
    const useCwd = !isAbsolute(typed) && !typed.includes('\0') && !kindOf(fromRoot) && kindOf(fromCwd);
    const absolute = useCwd ? fromCwd : fromRoot;
    const real = this.locate(useCwd ? absolute : typed);
    return toPosix(relative(this.root, isInside(this.root, absolute) ? absolute : real)) || '.';
  }

  kind(path: string): Kind | undefined {
    return kindOf(isPlain(path) ? this.root + sep + path : join(this.root, path));
  }

  exists(path: string): boolean {
    return this.kind(path) !== undefined;
  }

  /** The path if it exists, for output keys that are absent otherwise. */
  existing(path: string): string | undefined {
    return this.exists(path) ? path : undefined;
  }

  get hasPlanning(): boolean {
    return this.kind(PLANNING) === 'directory';
  }

  /** A folder's entries by name. A missing folder has none. */
  list(folder: string): FolderEntry[] {
    return this.once(`list ${folder}`, () => {
      if (folder.length > 2 * MAX_NESTING && occursOver(folder, '/', MAX_NESTING))
        throw new GsdError('limit_exceeded', `${folder} is over ${MAX_NESTING} folders deep. Flatten or remove it.`);
      const real = this.listedFolders.get(folder) ?? this.locate(folder);
      const entries: FolderEntry[] = [];
      let isSorted = true;
      for (const entry of unlessMissing(() => readdirSync(real, { withFileTypes: true })) ?? []) {
        const { name } = entry;
        const plain = entry.isFile() ? 'file' : entry.isDirectory() ? 'directory' : undefined;
        if (plain === 'directory') this.listedFolders.set(`${folder}/${name}`, real + sep + name);
        isSorted &&= (entries.at(-1)?.name ?? '') < name;
        entries.push({ name, kind: plain ?? linkedKind(join(real, name)) });
      }
      return isSorted ? entries : entries.sort((a, b) => (a.name < b.name ? -1 : 1));
    });
  }

  names(folder: string, kind: Kind): string[] {
    const names: string[] = [];
    for (const entry of this.list(folder)) if (entry.kind === kind) names.push(entry.name);
    return names;
  }

  bytes(path: string): Buffer | undefined {
    const real = this.locate(path);
    const stats = unlessMissing(() => statSync(real, { throwIfNoEntry: false }));
    if (!stats) return undefined;
    if (!stats.isFile())
      throw new GsdError(
        'not_a_file',
        `${path} is ${stats.isDirectory() ? 'a folder' : 'a device or pipe'}. Name a file.`,
      );
    if (stats.size > MAX_FILE_BYTES)
      throw new GsdError('limit_exceeded', `${path} is larger than the limit of 8 MB. Split it.`);
    // The project may be the home folder, or hold the file that the store is a link to.
    if (this.once('key store', () => sameFileAs(this.host.home + sep + KEY_STORE))(stats))
      throw new GsdError('path_refused', `${path} holds your API keys, so no query reads it. Use gsd-sdk keys.`);
    return readFileSync(real);
  }

  /** A file's text in whatever encoding it has, or undefined if there is no such file. An unsound one is refused. */
  read(path: string): string | undefined {
    const text = this.readAsIs(path);
    if (text !== undefined) checkPlanningText(path, text);
    return text;
  }

  /** For showing or searching a file, where nothing is made of its structure. */
  readAsIs(path: string): string | undefined {
    const bytes = this.bytes(path);
    if (!bytes) return undefined;
    const { text, encoding } = inFile(path, () => decode(bytes, this.host.env.GSD_ENCODING));
    if (looksMisread(text, encoding)) {
      this.host.warn(
        `${path} is not UTF-8, and was read as Windows-1252. If its text looks wrong, name its code page in GSD_ENCODING, or save it as UTF-8.`,
      );
    }
    return text;
  }

  mustRead(path: string, advice = 'Check the path; it is taken from the project root.'): string {
    const text = this.read(path);
    if (text === undefined) throw new GsdError('file_not_found', `${path} does not exist in ${this.root}. ${advice}`);
    return text;
  }

  /** Computes something about the project once. A key must always be used for the same type. */
  once<T>(key: string, compute: () => T): T {
    if (!this.remembered.has(key)) this.remembered.set(key, compute());
    return this.remembered.get(key) as T;
  }

  /** Drops what `once` remembers, after the files have changed. */
  forget(): void {
    this.remembered.clear();
    this.listedFolders.clear();
  }
}
