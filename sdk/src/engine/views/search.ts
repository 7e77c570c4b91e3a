import { eachLine } from '../../documents/lines.ts';
import { GsdError } from '../../errors.ts';
import { Project } from '../../project/project.ts';
import { type FileNode, fileText, fileTree } from './files.ts';
import { Parts, type Problem } from './parts.ts';

export interface Match {
  path: string;
  line: number;
  /** The line, or the part of a long one around the match. */
  text: string;
  /** Where the match is in `text`. */
  start: number;
  end: number;
}

export interface SearchResult {
  matches: Match[];
  /** There may be more. */
  truncated: boolean;
  /** Each file that could not be searched. */
  problems: Problem[];
}

export const USUAL_MATCHES = 200;
const MAX_MATCHES = 1_000;
const MAX_QUERY = 200;
const MAX_SEARCHED_CHARACTERS = 64_000_000;
const CONTEXT = 100;

/** A folder's own files come before those of its folders, so the top-level documents are searched first. */
const flatten = (nodes: readonly FileNode[]): FileNode[] => [
  ...nodes.filter(({ kind, problem }) => kind === 'file' || problem),
  ...nodes.flatMap(({ children = [] }) => flatten(children)),
];

function excerpt(line: string, at: number, length: number): Omit<Match, 'path' | 'line'> {
  const before = line.slice(0, at).trimStart();
  const after = line.slice(at + length).trimEnd();
  const head = before.length > CONTEXT ? `…${before.slice(-CONTEXT).replace(/^[\udc00-\udfff]/, '')}` : before;
  const tail = after.length > CONTEXT ? `${after.slice(0, CONTEXT).replace(/[\ud800-\udbff]$/, '')}…` : after;
  return { text: head + line.slice(at, at + length) + tail, start: head.length, end: head.length + length };
}

/** The lines that hold some text, in any letter case. It sees files as `fileText` gives them, so never a key. */
export function searchFiles(given: Project, wanted: string, limit = USUAL_MATCHES): SearchResult {
  if (wanted.length > MAX_QUERY || /[\r\n]/.test(wanted))
    throw new GsdError('usage', `Search for one line of at most ${MAX_QUERY} characters.`);
  if (limit > MAX_MATCHES) throw new GsdError('usage', `The limit is at most ${MAX_MATCHES}.`);
  // An image would get a warning about its encoding.
  const project = new Project({ ...given.host, warn: () => undefined }, given);
  const pattern = new RegExp(wanted.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'i');
  const parts = new Parts();
  const matches: Match[] = [];
  const result = (truncated: boolean): SearchResult => ({ matches, truncated, problems: parts.problems });
  const tree = fileTree(project);
  let searched = 0;
  for (const { path, problem } of flatten(tree.entries)) {
    if (searched > MAX_SEARCHED_CHARACTERS) return result(true);
    if (problem) parts.note('matches', problem);
    const text = problem ? '' : (parts.attempt('matches', () => fileText(project, path).text) ?? '');
    searched += text.length;
    for (const line of pattern.test(text) ? eachLine(text) : []) {
      const found = pattern.exec(line.text);
      if (found && matches.length === limit) return result(true);
      if (found) matches.push({ path, line: line.number, ...excerpt(line.text, found.index, found[0].length) });
    }
  }
  return result(tree.truncated);
}
