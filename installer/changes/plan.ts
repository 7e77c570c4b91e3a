import { join, relative } from 'node:path';
import { missingFolders } from '../../sdk/src/project/disk.ts';
import { toPosix } from '../../sdk/src/project/root.ts';
import type { Payload } from '../payload.ts';
import { findPredecessor } from '../predecessor/find.ts';
import { replacePredecessor } from '../predecessor/replace.ts';
import type { Target } from '../target.ts';
import { BASE_FILE, packBase } from './base.ts';
import { planFiles } from './files.ts';
import { MANIFEST, type Manifest } from './manifest.ts';
import { type Change, Planner } from './planner.ts';
import { newFile, planSettings } from './settings.ts';

/** What a run does to one target. Install, reinstall, `--dry-run` and `--uninstall` all come down to one of these. */
export interface Plan {
  target: Target;
  changes: Change[];
  /** Folders of ours to remove, if they end up empty. Innermost first. */
  prune: string[];
  /** Files of ours that the user has edited, and that stay as they are. */
  kept: string[];
  /** Files that now hold both the new version and all of the user's edit. */
  merged: string[];
  /** Copies of edits that could not be carried over whole. */
  saved: string[];
  /** The version of get-shit-done-cc that goes. */
  replaces?: string;
  notes: string[];
  allowSdk: boolean;
  /** Whether the MCP server is asked for. A note says so if it could not be registered. */
  mcp: boolean;
  profile?: Manifest['profile'];
}

export interface Wanted extends Payload {
  version: string;
  allowSdk: boolean;
  profile?: Manifest['profile'];
  modelProfile?: Manifest['model_profile'];
  hooks?: Manifest['hooks'];
  mcp?: boolean;
  notes?: string[];
}

/**
 * The changes that take a target from what its manifest records to what is wanted; with nothing wanted, back to how
 * it was before. No byte that we did not write is lost. `newFolders` are the root and its parents, if just created.
 */
export function planChanges(
  target: Target,
  previous: Manifest | undefined,
  wanted: Wanted | undefined,
  newFolders: readonly string[] = [],
): Plan {
  const { root } = target;
  const planner = new Planner(root, previous);
  const predecessor = wanted && findPredecessor(target);
  const vacated = predecessor ? replacePredecessor(planner, target, predecessor) : [];
  const { notes, saved } = planner;
  const { hashes, kept, merged } = planFiles(planner, target, previous, wanted?.files ?? new Map());
  const finish = (prune: string[]): Plan => {
    return {
      target,
      changes: planner.changes,
      prune,
      kept,
      merged,
      saved,
      notes,
      replaces: predecessor?.version,
      allowSdk: wanted?.allowSdk ?? false,
      mcp: wanted?.mcp ?? false,
      profile: wanted?.profile,
    };
  };

  const derived = new Map(wanted?.derived);
  if (wanted) derived.set(BASE_FILE, { bytes: packBase(wanted.files, planner.read(BASE_FILE)) });
  for (const path of new Set([...(previous?.derived ?? []), ...derived.keys()])) {
    const file = derived.get(path);
    if (file?.copyOf && planner.isFree(path)) planner.copy(path, { from: file.copyOf });
    else planner.set(path, file?.bytes ?? null);
  }

  const settings = planSettings(root, previous?.settings ?? [], wanted?.settings ?? [], (path) => planner.read(path));
  // A file that we made may since have moved into the user's dotfiles.
  for (const [path, bytes] of settings.files)
    planner.set(path, bytes ?? (planner.isLink(path) ? Buffer.from(newFile(path)) : null));
  notes.push(...settings.notes, ...(wanted?.notes ?? []));

  const lengthOf = (folder: string): number =>
    folder.startsWith('.') ? join(root, folder).length : root.length + 1 + folder.length;
  const byDepth = (a: string, b: string): number => lengthOf(b) - lengthOf(a) || (a < b ? -1 : 1);
  if (!wanted) {
    if (previous) planner.withdraw(MANIFEST);
    return finish((previous?.folders ?? []).toSorted(byDepth));
  }

  const foreign = previous ? undefined : planner.read(MANIFEST);
  if (foreign) planner.setAside(MANIFEST, foreign);
  const above = [...newFolders, ...missingFolders(root)].map((folder) => toPosix(relative(root, folder)) || '.');
  const created = [...above, ...planner.newFolders];
  const adopted = vacated.filter((folder) => [...hashes.keys()].some((path) => path.startsWith(`${folder}/`)));
  const folders = [...new Set([...(previous?.folders ?? []), ...created, ...adopted])].sort(byDepth);
  const deleted = planner.changes.filter(({ action }) => action === 'delete');
  const manifest: Manifest = {
    package: 'gsd-kit',
    format: 1,
    version: wanted.version,
    runtime: target.runtime.id,
    mode: 'full',
    profile: wanted.profile,
    model_profile: wanted.modelProfile,
    allow_sdk: wanted.allowSdk,
    mcp: wanted.mcp,
    hooks: wanted.hooks,
    source: { ...wanted.source },
    root: target.scope === 'global' ? root : undefined,
    files: Object.fromEntries(hashes),
    derived: [...derived.keys()],
    folders,
    replaced: [...planner.replaced],
    settings: settings.records,
  };
  planner.set(MANIFEST, Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`));
  const emptied = folders.filter((folder) => deleted.some(({ path }) => path.startsWith(`${folder}/`)));
  return finish([...new Set([...emptied, ...vacated])].sort(byDepth));
}
