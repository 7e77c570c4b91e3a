import { basename, isAbsolute, posix, relative } from 'node:path';
import { sameJson, tryJson } from '../../documents/json.ts';
import { GsdError } from '../../errors.ts';
import { maskSecrets, parseConfig } from '../../project/config.ts';
import { FOREIGN_FOLDERS, PLANNING, RUNTIME_DIR } from '../../project/layout.ts';
import { Project } from '../../project/project.ts';
import { toPosix } from '../../project/root.ts';
import { isSecretFile } from '../secrets.ts';
import { Parts } from './parts.ts';

export interface FileNode {
  name: string;
  /** From the project's root. */
  path: string;
  kind: 'file' | 'directory';
  /** A folder's, folders first. */
  children?: FileNode[];
  /** Why it cannot be opened. */
  problem?: string;
}

export interface FileTree {
  entries: FileNode[];
  /** How many files are listed, at any depth. */
  count: number;
  truncated: boolean;
}

export interface FileText {
  path: string;
  text: string;
  /** It is JSON with keys in it, and is given with those masked. */
  masked: boolean;
}

const MAX_ENTRIES = 20_000;

/** These views take any path from their caller, so on the command line too they stay inside `.planning/`. */
export const planningOnly = (project: Project): Project =>
  new Project({ ...project.host, planningOnly: true }, project);

const isHidden = (name: string): boolean => [basename(RUNTIME_DIR), ...FOREIGN_FOLDERS].includes(name.toLowerCase());

/** Where a path really is, from `.planning/`. It fails for what is never shown. */
function showable(project: Project, path: string): string {
  const planning = project.once('located planning folder', () => project.locate(PLANNING));
  const real = toPosix(relative(planning, project.locate(path)));
  const hidden = real.split('/').find(isHidden);
  if (hidden) throw new GsdError('path_refused', `${path} is not shown: ${hidden} holds no planning documents.`);
  if (isSecretFile(real))
    throw new GsdError('path_refused', `${path} is not shown: its name says that it holds secrets.`);
  return real;
}

const numbered = (name: string): string =>
  name
    .toLowerCase()
    .replace(/\d+/g, (digits) => digits.padStart(9, '0'))
    .replaceAll('-', ' ');

export function fileTree(project: Project): FileTree {
  let [entries, count] = [0, 0];
  const nodeOf = (folder: string, name: string, kind: string): FileNode => {
    const path = `${folder}/${name}`;
    const parts = new Parts();
    const children = parts.attempt('', () => {
      const real = `${PLANNING}/${showable(project, path)}`;
      if (kind === 'other') parts.note('', `${path} is a broken link, a device or a pipe.`);
      // What a linked folder holds is listed where it really is, so links cannot make the tree endless.
      if (kind === 'directory' && real !== path) parts.note('', `${path} is a link to ${real}.`);
      return kind === 'directory' && real === path ? childrenOf(path) : [];
    });
    const problem = parts.problems[0]?.message;
    if (kind === 'directory') return { name, path, kind, children: children ?? [], problem };
    count++;
    return { name, path, kind: 'file', problem };
  };
  const childrenOf = (folder: string): FileNode[] =>
    project
      .list(folder)
      .map((entry) => ({ ...entry, order: `${entry.kind === 'directory' ? 0 : 1}${numbered(entry.name)}` }))
      .sort((a, b) => Number(a.order > b.order) - Number(a.order < b.order))
      .flatMap(({ name, kind }) => (isHidden(name) || ++entries > MAX_ENTRIES ? [] : [nodeOf(folder, name, kind)]));
  return { entries: childrenOf(PLANNING), count, truncated: entries > MAX_ENTRIES };
}

/** A config that does not parse is refused, because nothing then says where its keys are. */
function withoutKeys(path: string, name: string, text: string): string {
  if (!/\.json/i.test(name)) return text;
  const value = /^config\.json/i.test(name) ? parseConfig(path, text) : tryJson(text);
  const masked = value === undefined ? undefined : maskSecrets('', value);
  return sameJson(value, masked) ? text : `${JSON.stringify(masked, null, 2)}\n`;
}

/** `typed` is from the project's root if it starts with `.planning/`, and otherwise from that folder. */
export function fileText(project: Project, typed: string): FileText {
  const written = toPosix(isAbsolute(typed) ? relative(project.root, typed) : typed).replace(/^\.\//, '');
  const isWhole = isAbsolute(typed) || written.split('/')[0] === PLANNING;
  const path = posix.normalize(isWhole ? written : `${PLANNING}/${written}`);
  const real = showable(project, path);
  const stored = project.readAsIs(path) ?? project.mustRead(path, 'view.files lists what there is.');
  if (stored.includes('\0')) throw new GsdError('document_invalid', `${path} is not a text file.`);
  const text = withoutKeys(path, posix.basename(real), stored);
  return { path, text, masked: text !== stored };
}
