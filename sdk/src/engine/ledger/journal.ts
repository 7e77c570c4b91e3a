import { closeSync, fstatSync, mkdirSync, openSync, readSync, writeSync } from 'node:fs';
import { GsdError } from '../../errors.ts';
import { kindOf } from '../../project/disk.ts';
import { RUNTIME_DIR } from '../../project/layout.ts';
import { linesFromEnd, streamLines } from '../../project/line-stream.ts';
import type { Project } from '../../project/project.ts';
import { locateForWriting } from '../../project/recovery.ts';
import { ensureRuntimeDir } from '../../project/transaction.ts';
import type { Entry } from './entry.ts';
import { entryOf, lineOf } from './entry-line.ts';

export const RUNS_DIR = `${RUNTIME_DIR}/runs`;
/** One for the project. A run's first entry names its workstream. */
export const JOURNAL_FILE = `${RUNS_DIR}/journal.jsonl`;

export function ensureRunsDir(project: Project): void {
  ensureRuntimeDir(project);
  mkdirSync(locateForWriting(project, RUNS_DIR), { recursive: true });
}

function existingJournal(project: Project): string | undefined {
  const path = project.locate(JOURNAL_FILE);
  const kind = kindOf(path);
  if (kind && kind !== 'file')
    throw new GsdError('not_a_file', `${JOURNAL_FILE} is not a regular file. Move it away, and a new one is started.`);
  return kind && path;
}

function endsMidLine(descriptor: number): boolean {
  const { size } = fstatSync(descriptor);
  const last = Buffer.alloc(1);
  return size > 0 && readSync(descriptor, last, 0, 1, size - 1) === 1 && last[0] !== 0x0a;
}

/** A line is one write to a file opened for appending, so two processes need no lock. */
export function appendEntry(project: Project, entry: Entry): void {
  if (!existingJournal(project)) ensureRunsDir(project);
  const descriptor = openSync(locateForWriting(project, JOURNAL_FILE), 'a+');
  try {
    const bytes = Buffer.from(`${endsMidLine(descriptor) ? '\n' : ''}${lineOf(entry)}\n`);
    if (writeSync(descriptor, bytes) < bytes.length)
      throw new GsdError('io_failed', `${JOURNAL_FILE} took only part of a line. Free some disk space and try again.`);
  } finally {
    closeSync(descriptor);
  }
}

/** One pass over the journal. Its figures are those of the lines read so far. */
export interface Reading extends Iterable<Entry> {
  /** Lines that were torn, ill-typed or not ours. */
  skipped: number;
  /** When reading from the end: the first byte of the line last read. */
  offset: number;
}

function reading(lines: Iterable<{ text: string | undefined; offset?: number }>): Reading {
  const pass: Reading = {
    skipped: 0,
    offset: 0,
    *[Symbol.iterator]() {
      for (const { text, offset = 0 } of lines) {
        pass.offset = offset;
        const entry = text && entryOf(text);
        if (entry) yield entry;
        else if (text?.trim() !== '') pass.skipped++;
      }
    },
  };
  return pass;
}

function* linesFromStart(path: string): Generator<{ text: string | undefined }> {
  for (const text of streamLines(path)) yield { text };
}

/** Every entry, oldest first, one in memory at a time. */
export function readEntries(project: Project): Reading {
  const path = existingJournal(project);
  return reading(path ? linesFromStart(path) : []);
}

/** Newest first, from the end or from an earlier reading's `offset`. It reads only as far as it is iterated. */
export function entriesFromEnd(project: Project, before?: number): Reading {
  const path = existingJournal(project);
  return reading(path ? linesFromEnd(path, before) : []);
}
