import { Markdown } from '../documents/markdown.ts';
import { readMilestones } from '../documents/milestones.ts';
import type { Project } from '../project/project.ts';

const sortable = (version: string): string =>
  version.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(9, '0'));
const ascending = (a: string, b: string): number => Number(a > b) - Number(a < b);

export const byVersion = (a: string, b: string): number => ascending(sortable(a), sortable(b));

/** The entry of MILESTONES.md that shipped last. Files list them in either order, so dates decide, then versions. */
export function lastShipped(project: Project): { version: string; name: string } | undefined {
  const markdown = new Markdown(project.read(project.scoped('MILESTONES.md')) ?? '');
  const entries = readMilestones(markdown, ({ level }) => level > 2)
    .filter(({ source, status }) => source === 'heading' && status !== 'active' && status !== 'planned')
    .map((entry) => ({ ...entry, date: /\d{4}-\d\d-\d\d/.exec(entry.title)?.[0] ?? '' }));
  const allDated = entries.every(({ date }) => date);
  const rank = ({ date, version }: (typeof entries)[number]): string => (allDated ? date : '') + sortable(version);
  return entries.sort((a, b) => ascending(rank(a), rank(b))).at(-1);
}

/** The versions that have files under `milestones/`, oldest first, then the folders under `archive/`. */
export function archivedMilestones(project: Project): string[] {
  const versions = project
    .list(project.scoped('milestones'))
    .flatMap(({ name }) => /^(.+)-(?:ROADMAP\.md|REQUIREMENTS\.md|phases)$/i.exec(name)?.[1] ?? [])
    .sort(byVersion);
  return [...new Set([...versions, ...project.names(project.shared('archive'), 'directory')])];
}
