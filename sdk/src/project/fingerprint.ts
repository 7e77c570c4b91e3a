import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { errorCode } from '../errors.ts';
import { kindOf, realPath } from './disk.ts';
import type { Host } from './host.ts';
import { FOREIGN_FOLDERS, PLANNING } from './layout.ts';
import { findRoot } from './root.ts';

/** A file may go at any moment, or be closed to us. Either is a state like any other. */
function orCode(look: () => string): string {
  try {
    return look();
  } catch (error) {
    const code = errorCode(error);
    if (code === undefined) throw error;
    return code;
  }
}

/** The change time also moves for a write that puts the modification time back, and for new permissions. */
const stamp = (path: string): string =>
  orCode(() => {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  });

const tree = (folder: string): string =>
  orCode(() => {
    let text = '';
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (FOREIGN_FOLDERS.includes(entry.name)) continue;
      const path = folder + sep + entry.name;
      text += `${entry.name}\0${entry.isDirectory() ? `(${tree(path)})` : stamp(path)}\0`;
    }
    return text;
  });

const firstLine = (path: string): string =>
  kindOf(path) === 'file' ? (readFileSync(path, 'utf8').split('\n', 1)[0] ?? '').trim() : '';

/** The files that say where HEAD is, so that no git has to be started. */
function gitHead(folder: string): string {
  const dotGit = join(folder, '.git');
  const kind = kindOf(dotGit);
  if (!kind) return dirname(folder) === folder ? '' : gitHead(dirname(folder));
  const own = kind === 'file' ? resolve(folder, firstLine(dotGit).replace('gitdir: ', '')) : dotGit;
  const common = resolve(own, firstLine(join(own, 'commondir')));
  const head = firstLine(join(own, 'HEAD'));
  const branch = head.startsWith('ref: ') ? firstLine(join(common, head.slice('ref: '.length))) : head;
  const tables = [own, common].map((place) => stamp(join(place, 'reftable', 'tables.list')));
  return [head, branch || stamp(join(common, 'packed-refs')), ...tables].join(' ');
}

/** Text that changes whenever anything under `.planning/`, or the git head, does. No planning file is opened. */
export const fingerprint = ({ cwd, home }: Host): string =>
  orCode(() => {
    const root = findRoot(realPath(cwd), realPath(home));
    const state = `${root}\0${tree(join(root, PLANNING))}\0${orCode(() => gitHead(root))}`;
    return createHash('sha256').update(state).digest('base64');
  });
