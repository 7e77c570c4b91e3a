import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { sandbox } from '../support/sandbox.ts';

/** Files and commits carry this time, so that answers do not depend on when a copy was made. */
const LONG_AGO = new Date('2020-01-02T03:04:05Z');

export const GIT_IDENTITY = Object.fromEntries(
  ['AUTHOR', 'COMMITTER'].flatMap((role) => [
    [`GIT_${role}_NAME`, 'test'],
    [`GIT_${role}_EMAIL`, 'test@example.com'],
    [`GIT_${role}_DATE`, LONG_AGO.toISOString()],
  ]),
);

/** The folder if it is a project, else those of its subfolders that are. */
export function projectsIn(folder) {
  const isProject = (path) => existsSync(join(path, '.planning'));
  const found = isProject(folder)
    ? [folder]
    : readdirSync(folder)
        .map((name) => join(folder, name))
        .filter(isProject);
  if (!found.length) throw new Error(`There is no .planning/ in ${folder} or its subfolders.`);
  return found;
}

/** A folder's entries by path, parents first: a file's bytes, or null for a folder. */
function entriesOf(root, top) {
  const paths = [top, ...readdirSync(join(root, top), { recursive: true }).map((path) => join(top, path))].sort();
  return paths.map((path) => [path, statSync(join(root, path)).isDirectory() ? null : readFileSync(join(root, path))]);
}

/** A project's planning files, as they are before either tool has run. */
export function filesOf(source) {
  const entries = new Map(entriesOf(source, '.planning'));
  const hash = createHash('sha256');
  for (const [path, bytes] of entries) hash.update(`${path}\0${bytes?.length}\0`).update(bytes ?? '');
  return {
    entries,
    fingerprint: hash.digest('hex'),
    paths: [...entries.keys()],
    /** Empty if there is no such file. */
    text: (path) => entries.get(path)?.toString() ?? '',
  };
}

/** A scratch repository with a project's `.planning/`, which `restore` puts back as it was. */
export function copyOf(files) {
  const box = sandbox();
  const env = { ...box.env, ...GIT_IDENTITY };
  const git = (...args) => execFileSync('git', args, { cwd: box.root, env });
  git('init', '--quiet', '--template=', '--initial-branch=main');
  git('commit', '--quiet', '--allow-empty', '--message=start');
  const wanted = new Map([...entriesOf(box.root, '.git'), ...files.entries]);

  function restore() {
    for (const path of readdirSync(box.root, { recursive: true }))
      if (!wanted.has(path)) rmSync(join(box.root, path), { recursive: true, force: true });
    for (const [path, bytes] of wanted) {
      const full = join(box.root, path);
      if (lstatSync(full, { throwIfNoEntry: false })?.mtimeMs === LONG_AGO.getTime()) continue;
      if (bytes) {
        rmSync(full, { force: true });
        writeFileSync(full, bytes);
      } else mkdirSync(full, { recursive: true });
      utimesSync(full, LONG_AGO, LONG_AGO);
    }
  }
  restore();

  return { ...box, env, fingerprint: files.fingerprint, restore };
}
