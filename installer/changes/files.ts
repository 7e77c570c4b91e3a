import { isUnedited, sha256 } from '../../sdk/src/project/file-hash.ts';
import { sha256OfFile } from '../../sdk/src/project/large-files.ts';
import type { Payload } from '../payload.ts';
import type { Target } from '../target.ts';
import { BASE_FILE, isProgram, unpackBase } from './base.ts';
import type { Manifest } from './manifest.ts';
import { mergeEdit } from './merge.ts';
import { type Planner, REPLACED } from './planner.ts';

type Outcome = { kept: string[]; merged: string[]; hashes: Map<string, string> };

/** Brings our files from the recorded version to the wanted one, and the user's edits with them. */
export function planFiles(
  planner: Planner,
  { runtime }: Target,
  previous: Manifest | undefined,
  files: Payload['files'],
): Outcome {
  const outcome: Outcome = { kept: [], merged: [], hashes: new Map() };
  const recorded = new Map(Object.entries(previous?.files ?? {}));
  let bases: Map<string, Buffer> | undefined;

  const carryOver = (path: string, yours: Buffer, next: Buffer, from = path): Buffer => {
    bases ??= unpackBase(planner.read(BASE_FILE));
    const stored = bases.get(from);
    const base = stored && sha256(stored) === recorded.get(from) ? stored : undefined;
    const { bytes, whole } = base ? mergeEdit(path, base, yours, next) : { bytes: next, whole: false };
    if (whole) outcome.merged.push(path);
    else {
      const copy = planner.saveCopy(path, yours, base);
      planner.notes.push(
        `Your edit to ${path} did not fit the new version. It is saved as ${copy}: run ${runtime.sigil}gsd-reapply-patches.`,
      );
    }
    return bytes;
  };

  /** Takes a file of ours from its earlier place, and gives the new version with the user's edit. */
  const move = (from: string, path: string, next: Buffer): Buffer => {
    const yours = planner.read(from);
    const bytes = !yours || isUnedited(yours, recorded.get(from) ?? '') ? next : carryOver(path, yours, next, from);
    planner.withdraw(from);
    recorded.delete(from);
    return bytes;
  };

  for (const [path, file] of files) {
    if (file.copyOf && planner.isFree(path)) {
      const hash = sha256OfFile(file.copyOf);
      outcome.hashes.set(path, hash);
      planner.copy(path, { from: file.copyOf, hash }, file.executable);
      continue;
    }
    const { bytes, executable, formerly } = file;
    const [hash, was] = [sha256(bytes), recorded.get(path)];
    const current = planner.read(path);
    outcome.hashes.set(path, hash);
    if (formerly && !was && recorded.has(formerly)) {
      if (current && !current.equals(bytes)) planner.setAside(path, current);
      planner.set(path, move(formerly, path, bytes), executable);
    } else if (!current || current.equals(bytes)) planner.set(path, bytes, executable);
    else if (hash === was) {
      if (!isUnedited(current, was)) outcome.kept.push(path);
      else if (isProgram(path)) planner.set(path, bytes, executable);
    } else if (!was) {
      planner.setAside(path, current);
      planner.set(path, bytes, executable);
    } else planner.set(path, isUnedited(current, was) ? bytes : carryOver(path, current, bytes), executable);
    if (formerly && planner.read(formerly))
      planner.notes.push(
        `${formerly} is not ours, and ${runtime.name} uses it in place of ${path}. Rename or delete it.`,
      );
  }
  for (const [path, hash] of [...recorded].filter(([name]) => !files.has(name))) {
    const current = planner.read(path);
    if (!current || isUnedited(current, hash)) planner.withdraw(path);
    else {
      outcome.kept.push(path);
      if (planner.replaced.delete(path))
        planner.notes.push(`The ${path} from before the install is still in ${REPLACED}/.`);
    }
  }
  return outcome;
}
