import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { kindOf, readBytes } from '../sdk/src/project/disk.ts';
import type { Release } from '../sdk/src/project/release.ts';

/** `git archive` writes the commit into this file, for sources that are fetched without their repository. */
const ARCHIVED_REVISION = 'scripts/revision.txt';

function askGit(root: string, ...args: string[]): string | undefined {
  // Inside a git hook, these would name another repository.
  const env = { ...process.env, GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };
  const { status, stdout } = spawnSync('git', ['--no-optional-locks', ...args], { cwd: root, env, encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

/** Which sources are being built. A repository that merely holds a copy of them is not asked. */
export function releaseOf(root: string, version: string): Release {
  const head = kindOf(join(root, '.git')) && askGit(root, 'rev-parse', '--verify', 'HEAD');
  if (head)
    return { version, revision: head, dirty: askGit(root, 'status', '--porcelain', '--untracked-files=normal') !== '' };
  const archived = readBytes(join(root, ARCHIVED_REVISION))?.toString().trim() ?? '';
  return { version, revision: /^[\da-f]{40,64}$/.test(archived) ? archived : null, dirty: false };
}
