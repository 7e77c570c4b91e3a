import type { Project } from '../../project/project.ts';
import type { Entry } from './entry.ts';
import { entriesFromEnd } from './journal.ts';
import { unknownRun } from './status.ts';
import { fitted } from './wording.ts';

export interface LatestEntries {
  entries: Entry[];
  /** The `before` of the next page, which later entries do not shift. Null on the last page. */
  next_before: number | null;
  skipped_lines: number;
}

const PAGE_CHARACTERS = 7_000;
const TEXT_CHARACTERS = 4_400;

const shown = (entry: Entry): Entry =>
  JSON.parse(JSON.stringify(entry, (_, value) => (typeof value === 'string' ? fitted(value, TEXT_CHARACTERS) : value)));

/** The newest entries: `limit` of them, or else as many as a prompt can be shown. */
export function latestEntries(
  project: Project,
  { before, run, limit }: { before?: number; run?: string; limit?: number },
): LatestEntries {
  const reading = entriesFromEnd(project, before);
  const page: LatestEntries = { entries: [], next_before: null, skipped_lines: 0 };
  let used = 0;
  for (const stored of reading) {
    if (run && stored.run !== run) continue;
    const entry = shown(stored);
    used += JSON.stringify([[entry]], null, 2).length;
    if (limit ? page.entries.length === limit : page.entries.length && used > PAGE_CHARACTERS) return page;
    page.entries.push(entry);
    page.next_before = reading.offset;
    page.skipped_lines = reading.skipped;
    if (run && entry.type === 'run_started') break;
  }
  if (run && before === undefined && !page.entries.length) throw unknownRun(run);
  return { ...page, next_before: null, skipped_lines: reading.skipped };
}
