import { posix, resolve } from 'node:path';
import { Markdown } from '../../documents/markdown.ts';
import { leadingWord, looksLikePath } from '../../documents/written-path.ts';
import { errorCode, GsdError } from '../../errors.ts';
import { type Kind, kindOf } from '../../project/disk.ts';
import type { Project } from '../../project/project.ts';
import type { Verdict } from './verdict.ts';

export interface ReferenceReport {
  verdict: Verdict;
  valid: boolean;
  found: number;
  missing: string[];
  total: number;
}

const HOME = /^(?:~|\$HOME)(?=\/)/;

/** What a path is, inside the project or not. Nothing is read from it. */
export function pathKind(project: Project, path: string): Kind | undefined {
  if (path.includes('\0')) throw new GsdError('usage', 'A path cannot hold a NUL character.');
  try {
    return kindOf(
      resolve(
        project.root,
        path.replace(HOME, () => project.host.home),
      ),
    );
  } catch (error) {
    if (errorCode(error) === 'ENAMETOOLONG' || errorCode(error) === 'ELOOP') return undefined;
    throw error;
  }
}

/** `@path` and `` `dir/file.ext` `` outside fences and comments. Package names, addresses and globs are not paths. */
function referencesIn(text: string): string[] {
  const written = new Markdown(text).lines.flatMap(({ prose }) =>
    [...prose.matchAll(/`([^`]+)`|(?<![^\s(>])@([^\s`<,;]+)/g)].flatMap(([, quoted, included = '']) => {
      if (quoted !== undefined) return /^(?=\S*$)[^\s@][^/]*\/[^.]*\.\S/.test(quoted.slice(0, 300)) ? [quoted] : [];
      return [included.replace(/(?<![.:)\]*])[.:)\]*]+$/, '')];
    }),
  );
  const paths = written.map(leadingWord).filter((path) => !path.includes('*') && looksLikePath(path.replace(HOME, '')));
  return [...new Set(paths)];
}

/** Whether the files that a document refers to exist, from the project's root or from the document's own folder. */
export function checkReferences(project: Project, document: string, text: string): ReferenceReport {
  const paths = referencesIn(text);
  const missing = paths.filter(
    (path) => !pathKind(project, path) && !pathKind(project, posix.join(posix.dirname(document), path)),
  );
  const valid = !missing.length;
  return {
    verdict: valid ? 'passed' : 'failed',
    valid,
    found: paths.length - missing.length,
    missing,
    total: paths.length,
  };
}
