import { resolve } from 'node:path';
import { GsdError } from '../errors.ts';
import { kindOf, realPath } from './disk.ts';
import type { Host } from './host.ts';
import { JOURNAL_DIR, PLANNING } from './layout.ts';
import { Project } from './project.ts';
import { withWriteLock } from './recovery.ts';
import { findRoot } from './root.ts';
import { ownPointers } from './terminal-pointers.ts';

export const isFolderName = (name: string): boolean => /^\w[\w.-]*$/.test(name) && !name.includes('..');

function checkedName(name: string, source: string): string {
  if (isFolderName(name)) return name;
  throw new GsdError(
    'usage',
    `${source} is ${JSON.stringify(name)}, but may hold only letters, digits, "-", "_" and ".".`,
  );
}

function chooseWorkstream(flat: Project, asked: string | undefined): string | undefined {
  const { host } = flat;
  const exists = (name: string): boolean => flat.kind(flat.shared(`workstreams/${name}`)) === 'directory';
  const named = asked ?? (host.env.GSD_WORKSTREAM || undefined);
  if (named !== undefined) {
    if (exists(checkedName(named, 'The workstream name'))) return named;
    const known = flat.names(flat.shared('workstreams'), 'directory').join(', ') || 'none';
    throw new GsdError(
      'workstream_not_found',
      `There is no workstream "${named}" in ${flat.base}/workstreams. Known: ${known}.`,
    );
  }
  // Without workstreams no terminal has a pointer, and the code that looks for one is never loaded.
  const own = flat.exists(flat.shared('workstreams')) ? ownPointers(flat) : [];
  const pointer = own.find((path) => flat.exists(path)) ?? flat.shared('active-workstream');
  const active = flat.exists(pointer) ? flat.read(pointer)?.trim() : undefined;
  if (!active || (isFolderName(active) && exists(active))) return active || undefined;
  host.warn(
    `${pointer} names a workstream that does not exist, so the top-level files are used. Choose another with workstream.set.`,
  );
  return undefined;
}

/** The project around the working directory, in no workstream. It takes no lock and changes nothing. */
export function findProject(given: Host): Project {
  const cwd = realPath(resolve(given.cwd));
  if (kindOf(cwd) !== 'directory') throw new GsdError('file_not_found', `${given.cwd} is not a folder. Check --cwd.`);
  const host = { ...given, cwd };
  const root = findRoot(cwd, realPath(host.home));
  const base = host.env.GSD_PROJECT ? `${PLANNING}/${checkedName(host.env.GSD_PROJECT, 'GSD_PROJECT')}` : PLANNING;
  return new Project(host, { root, base, workstream: undefined });
}

/** The same project in the workstream that is asked for, or else the active one. */
export const inWorkstream = (flat: Project, asked?: string): Project =>
  new Project(flat.host, { root: flat.root, base: flat.base, workstream: chooseWorkstream(flat, asked) });

/** Finds the project for a query, and first undoes any transaction that a kill left half done. */
export function openProject(host: Host, workstream?: string): Project {
  const flat = findProject(host);
  if (!host.planningOnly && flat.exists(`${JOURNAL_DIR}/log`)) withWriteLock(flat, () => undefined);
  return inWorkstream(flat, workstream);
}
