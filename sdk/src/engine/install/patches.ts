import { mkdirSync, renameSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { tryJson, valueAt } from '../../documents/json.ts';
import { clip, oneLine } from '../../documents/safe-text.ts';
import { isCarriedOver, type OpenEdit, openEdits, wholeEdit } from '../../documents/saved-edit.ts';
import { GsdError } from '../../errors.ts';
import { isInside, kindOf, realPath, removeIfEmpty } from '../../project/disk.ts';
import type { Host } from '../../project/host.ts';
import { MANIFEST } from '../../project/install-record.ts';
import { unusedName } from '../../project/journal.ts';
import {
  BASE_SUFFIX,
  PATCHES,
  PREDECESSOR,
  PREDECESSOR_BASES,
  PREDECESSOR_INDEX,
  pendingPatches,
  SETTLED,
} from '../../project/local-patches.ts';
import { readOutside, whileLocked } from '../../project/own-folders.ts';
import { didYouMean } from '../nearest.ts';
import { type Install, ownInstall } from './place.ts';

// Nothing here writes to an installed file. A prompt decides what its model may do, so the runtime has to ask about that edit.

export interface Patch {
  /** Its path under the patches folder. */
  name: string;
  /** `program` is bundled code, `predecessor` a file of get-shit-done-cc, and `retired` one that we no longer install. */
  kind: 'conflict' | 'no_base' | 'program' | 'predecessor' | 'retired';
  saved_path: string;
  /** The file that the edit belongs in now, if there is one. */
  installed_path?: string;
}

/** A link there may have come with a clone, and must not lead a query to a file elsewhere. */
function inside(root: string, folder: string, name: string): string {
  const path = join(root, folder, name);
  if (isInside(join(realPath(root), folder), realPath(path))) return path;
  throw new GsdError(
    'path_refused',
    `${path} is reached through a link that leaves ${folder}/. Put a copy in its place.`,
  );
}

const readSaved = (root: string, name: string): string | undefined => readOutside(inside(root, PATCHES, name));

/** Our command or agent of the same name as a file of get-shit-done-cc. */
function counterpart({ record }: Install, path: string): string | undefined {
  const stemOf = (file: string): string => posix.parse(file.replace(/\/SKILL\.md$/, '')).name.replace(/^gsd-/, '');
  const roleOf = (file: string): string | undefined =>
    /^(?:agents|droids)\//.test(file)
      ? 'agent'
      : /^(?:get-shit-done\/workflows|skills|commands?|\w*workflows|prompts)\//.test(file)
        ? 'command'
        : undefined;
  const ours = [...record.files.keys()];
  const role = roleOf(path);
  const fetched = `get-shit-done/prompts/${role === 'agent' ? 'agents' : 'workflows'}/${stemOf(path)}.md`;
  return (
    role &&
    (ours.find((file) => roleOf(file) === role && stemOf(file) === stemOf(path)) ??
      ours.find((file) => file === fetched))
  );
}

function describe(install: Install, name: string, inherited: readonly unknown[]): Patch {
  const { root, record } = install;
  const path = name.replace(/(?<=\.\w+|gsd-[a-z-]+)-\d+$/, '');
  const patch = (kind: Patch['kind'], file?: string): Patch => ({
    name,
    kind,
    saved_path: join(root, PATCHES, name),
    installed_path: file && join(root, file),
  });
  const hasBase = kindOf(join(root, PATCHES, name + BASE_SUFFIX)) !== undefined;
  if (inherited.includes(name) && !hasBase) return patch('predecessor', counterpart(install, name));
  if (path.startsWith(`${PREDECESSOR}/`))
    return patch('predecessor', counterpart(install, path.slice(PREDECESSOR.length + 1)));
  if (/^get-shit-done\/(?:bin|lib|hooks)\//.test(path)) return patch('program');
  // A skill may have become a command file since its patch was saved.
  const file = [path, path.replace(/^skills\/(.+)\/SKILL\.md$/, 'commands/$1.md')].find((each) =>
    record.files.has(each),
  );
  return file ? patch(hasBase ? 'conflict' : 'no_base', file) : patch('retired');
}

function patchesOf(install: Install): Patch[] {
  const inherited = valueAt(tryJson(readSaved(install.root, PREDECESSOR_INDEX) ?? ''), ['files']);
  return pendingPatches(install.root).map((name) => describe(install, name, Array.isArray(inherited) ? inherited : []));
}

export const listPatches = (host: Host): Patch[] => patchesOf(ownInstall(host));

/** A patch with its edits. Those are undefined where nothing tells the user's lines from the rest. */
function open(install: Install, name: string): Patch & { edits?: OpenEdit[] } {
  const { root } = install;
  const patches = patchesOf(install);
  const patch = patches.find((each) => each.name === name);
  if (!patch) {
    const hint = didYouMean(
      name,
      patches.map((each) => each.name),
    );
    throw new GsdError('not_found', `${join(root, PATCHES)} has no patch "${name}".${hint} patches.list names them.`);
  }
  if (patch.kind === 'program') return patch;
  const yours = readSaved(root, name) ?? '';
  const isOurs = patch.kind === 'conflict' || patch.kind === 'no_base';
  const base =
    readSaved(root, name + BASE_SUFFIX) ??
    (patch.kind === 'predecessor' ? readOutside(inside(root, PREDECESSOR_BASES, name)) : undefined);
  if (!isOurs) return { ...patch, edits: base === undefined ? undefined : wholeEdit(base, yours) };
  return { ...patch, edits: openEdits(base, yours, readOutside(patch.installed_path ?? '') ?? '') };
}

export const openPatch = (host: Host, name: string): Patch & { edits?: OpenEdit[] } => open(ownInstall(host), name);

export function describeEdits(edits: readonly OpenEdit[], isInstalled: boolean): string[] {
  const side = (label: string, lines: readonly string[]): string[] => [
    `${label}:${lines.length ? '' : ' nothing'}`,
    ...lines.map((line) => `    ${line}`),
  ];
  return edits.flatMap(({ line, was, yours, now }, index) => [
    `Edit ${index + 1}, near line ${line} of the ${isInstalled ? 'installed' : 'old'} file`,
    ...(was ? side('Was', was) : []),
    ...side('Yours', yours),
    ...(isInstalled ? side('Now', now) : []),
  ]);
}

/**
 * Takes a patch off the list, by moving it under `SETTLED`. Unless the installed file has the user's edits word for
 * word, it needs `accept`: the user's word that they were reworded or are not wanted.
 */
export function settlePatch(
  host: Host,
  name: string,
  accept: boolean,
): { name: string; kept_in: string; verified: boolean; remaining: number } {
  const install = ownInstall(host);
  const { root } = install;
  return whileLocked(host, join(root, MANIFEST), () => {
    const { edits, kind, saved_path, installed_path } = open(install, name);
    const lacking =
      kind === 'conflict' || kind === 'no_base' ? edits?.filter((edit) => !isCarriedOver(edit)) : undefined;
    const [first] = lacking ?? [];
    const verified = lacking?.length === 0;
    if (!verified && !accept) {
      const problem = first
        ? `${installed_path} lacks the edit near line ${first.line} (${clip(oneLine(first.yours.join(' ')), 120) || 'a deletion'})`
        : `Nothing can show that the edit in ${saved_path} was carried over`;
      throw new GsdError(
        'would_lose_work',
        `${problem}. Make it, or pass --accept if the user has agreed to reword or drop it.`,
      );
    }
    const keptIn = unusedName(inside(root, PATCHES, `${SETTLED}/${name}`));
    mkdirSync(dirname(keptIn), { recursive: true });
    renameSync(saved_path, keptIn);
    if (kindOf(saved_path + BASE_SUFFIX)) renameSync(saved_path + BASE_SUFFIX, keptIn + BASE_SUFFIX);
    for (let folder = posix.dirname(name); folder !== '.'; folder = posix.dirname(folder))
      removeIfEmpty(join(root, PATCHES, folder));
    return { name, kept_in: keptIn, verified, remaining: pendingPatches(root).length };
  });
}
