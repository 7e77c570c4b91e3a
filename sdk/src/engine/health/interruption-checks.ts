import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { basename, relative } from 'node:path';
import { GsdError } from '../../errors.ts';
import { kindOf, TEMP_SUFFIX, unlessMissing } from '../../project/disk.ts';
import { someOf } from '../../project/git-status.ts';
import { Journal } from '../../project/journal.ts';
import { keepCopies } from '../../project/kept-copies.ts';
import { FOREIGN_FOLDERS, JOURNAL_DIR, PLANNING, RUNTIME_DIR } from '../../project/layout.ts';
import { clearIfAbandoned, isAbandoned, isHeld } from '../../project/lock.ts';
import type { Project } from '../../project/project.ts';
import { locateForWriting, withWriteLock } from '../../project/recovery.ts';
import { toPosix } from '../../project/root.ts';
import { error, type Finding, info, RUN_FIX, warning, withRemedy } from './finding.ts';

// What a killed writer leaves in `.planning/`.

/** No query holds a lock this long, unless it hangs or its process id has passed to another program. */
export const LONG_HELD_MINUTES = 10;

export function minutesOld(path: string): number {
  const modified = unlessMissing(() => statSync(path).mtimeMs);
  return modified === undefined ? 0 : Math.floor((Date.now() - modified) / 60_000);
}

const RECOVERED = /\.recovered(?:-\d+)?$/;
const NOT_OURS = [...FOREIGN_FOLDERS, basename(RUNTIME_DIR)];

/** Project paths of the plain files whose names end in a way. Links are not followed. */
const filesEnding = (project: Project, ending: RegExp, folder = PLANNING): string[] =>
  (unlessMissing(() => readdirSync(project.locate(folder), { withFileTypes: true })) ?? []).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return NOT_OURS.includes(entry.name) ? [] : filesEnding(project, ending, path);
    return entry.isFile() && ending.test(path) ? [path] : [];
  });

/** A spike's `yarn.lock` is no lock of ours: ours is named after a planning file, and holds only its owner. */
function isOurLock(real: string): boolean {
  const guarded = real.replace(/(?:\.lock)+$/, '');
  const isNamedSo = /\.(?:md|json|runtime)$/.test(guarded) || kindOf(guarded) === 'file';
  if (!isNamedSo || (unlessMissing(() => statSync(real).size) ?? 0) > 400) return false;
  return /^(?:\d+(?:\r?\n.*)?)?\s*$/.test(unlessMissing(() => readFileSync(real, 'utf8')) ?? '');
}

/** What is wrong with one lock file, if anything. */
export function lockFindings(real: string, shown: string): Finding[] {
  if (isAbandoned(real))
    return [
      withRemedy(
        warning('lock_dead', `${shown} was left by a process that has ended`, RUN_FIX),
        () => void clearIfAbandoned(real),
      ),
    ];
  if (minutesOld(real) < LONG_HELD_MINUTES) return [];
  const [holder] = (unlessMissing(() => readFileSync(real, 'utf8')) ?? '').split('\n');
  const message = `${shown} has been held for over ${LONG_HELD_MINUTES} minutes by process ${holder}, which is running`;
  return [warning('lock_held', message, 'Let it finish, or delete the lock if that process is no GSD query')];
}

export const planningLocks = (project: Project): Finding[] =>
  filesEnding(project, /\.lock$/).flatMap((path) => {
    const real = project.locate(path);
    return isOurLock(real) ? lockFindings(real, path) : [];
  });

const isBeingWritten = (project: Project): boolean => isHeld(project.locate(`${project.locate(RUNTIME_DIR)}.lock`));

/** A journal reads its own log, so a link in the log's place has to be refused first. */
function journalOf(project: Project): Journal {
  project.locate(`${JOURNAL_DIR}/log`);
  return new Journal(project.locate(JOURNAL_DIR));
}

/** While this is so, the planning files are part old and part new. */
export const isHalfWritten = (project: Project): boolean => journalOf(project).unfinished;

function unfinishedTransaction(project: Project): Finding {
  const shown = (real: string): string => toPosix(relative(project.root, real));
  try {
    const paths = journalOf(project)
      .paths((path) => locateForWriting(project, path))
      .map(shown);
    const message = `A change was interrupted part way${paths.length ? `, in ${someOf(paths, 4)}` : ''}`;
    return withRemedy(error('transaction_unfinished', message, `${RUN_FIX}, which undoes it`), () => {
      // The journal has what the change wrote, which the undoing discards.
      const kept = keepCopies(project, 'transaction', [JOURNAL_DIR]);
      withWriteLock(project, () => undefined);
      return kept;
    });
  } catch (failure) {
    if (!(failure instanceof GsdError)) throw failure;
    const fix = `Compare the planning files with git and with the copies in ${JOURNAL_DIR}, then move that folder away`;
    return error('transaction_damaged', `An interrupted change cannot be undone: ${failure.message}`, fix);
  }
}

function putAway(project: Project, path: string): string | undefined {
  return withWriteLock(project, () => {
    if (!project.exists(path)) return undefined;
    const kept = keepCopies(project, 'doctor', [path]);
    rmSync(locateForWriting(project, path));
    return kept;
  });
}

export function transactionFindings(project: Project): Finding[] {
  if (isBeingWritten(project)) return [];
  if (isHalfWritten(project)) return [unfinishedTransaction(project)];
  return [
    ...filesEnding(project, new RegExp(`\\${TEMP_SUFFIX}$`)).map((path) =>
      withRemedy(info('temp_file_left', `${path} is left from an interrupted write`, RUN_FIX), () =>
        putAway(project, path),
      ),
    ),
    ...filesEnding(project, RECOVERED).map((path) =>
      warning(
        'recovered_file',
        `${path} has edits that were made after an interrupted change, and set aside when it was undone`,
        `Copy what you want of it into ${basename(path).replace(RECOVERED, '')}, then delete it`,
      ),
    ),
  ];
}
