import { Frontmatter, setFrontmatter } from '../../documents/frontmatter.ts';
import type { Json } from '../../documents/json.ts';
import { paddedPhase } from '../../documents/phase-id.ts';
import { GsdError, inFile } from '../../errors.ts';
import { phaseArtifacts } from '../../project/phase-folders.ts';
import type { Project } from '../../project/project.ts';
import { change } from '../../project/transaction.ts';
import { commitAfterWrite } from '../commit.ts';
import { type Phase, phaseLabel } from '../phases.ts';

// An agent writes a report's body. Its counts and verdict are worked out from that body, and kept in the frontmatter.

export type ReportKind =
  'REVIEW' | 'REVIEWS' | 'REVIEW-FIX' | 'SECURITY' | 'VALIDATION' | 'UI-SPEC' | 'UI-REVIEW' | 'AI-SPEC' | 'EVAL-REVIEW';

/** Where a report is, or will be. One that belongs to no phase is at the top of the planning folder. */
export function reportPath(project: Project, phase: Phase | undefined, kind: ReportKind, folder?: string): string {
  if (!phase) return project.shared(`${kind}.md`);
  const home = phase.folder?.path ?? folder;
  if (!home) throw new GsdError('file_not_found', `Phase ${phaseLabel(phase)} has no folder, and so no ${kind}.md.`);
  // `02-SECURITY-REVIEW.md` is somebody's own document, and must not be written over as the code review.
  const isOurs = (path: string): boolean => /\/(?:[^/]*\d[A-Za-z]?-)?$/.test(path.slice(0, -`${kind}.md`.length));
  return phaseArtifacts(project, home, kind).find(isOurs) ?? `${home}/${paddedPhase(phase.id)}-${kind}.md`;
}

const withKeys = (text: string, keys: Record<string, Json>): string =>
  Object.entries(keys).reduce((patched, [key, value]) => setFrontmatter(patched, key, value), text);

export interface Recorded {
  path: string;
  committed: boolean;
  hash?: string;
  reason?: string;
}

export interface Recording<Result> {
  kind: ReportKind;
  /** What the commit's subject calls the report. */
  subject: string;
  /** A change to make first, which is kept only if the report can then be judged. */
  patch?: (text: string) => string;
  judge(text: string): { keys: Record<string, Json>; result: Result };
}

/** Judges a report, writes the outcome into its frontmatter and commits it. A report that cannot be judged is left as it is. */
export async function recordReport<Result>(
  project: Project,
  phase: Phase | undefined,
  { kind, subject, patch, judge }: Recording<Result>,
): Promise<Result & Recorded> {
  const path = reportPath(project, phase, kind);
  const number = phase && paddedPhase(phase.id);
  project.mustRead(path, 'It has to be written before it can be recorded.');
  const result = change(project, (tx) => {
    const written = tx.mustRead(path);
    const text = patch ? inFile(path, () => patch(written)) : written;
    const judged = inFile(path, () => judge(text));
    const unnamed = number && !new Frontmatter(text).text('phase');
    tx.write(path, withKeys(text, unnamed ? { phase: number, ...judged.keys } : judged.keys));
    return judged.result;
  });
  const commit = await commitAfterWrite(project, `docs${number ? `(${number})` : ''}: record ${subject}`, [path]);
  return { path, ...result, ...commit };
}

/** A report's time of writing. One that has a time already was not written afresh, and keeps it. */
export function stampOf(project: Project, text: string, key: string): { time: string; already_recorded: boolean } {
  const earlier = new Frontmatter(text).text(key);
  return { time: earlier ?? project.host.now().toISOString(), already_recorded: earlier !== undefined };
}
