import type { Span } from './edits.ts';
import { contains, type Heading, listItem, type Markdown } from './markdown.ts';
import { DIGITS, isAt } from './scanning.ts';

export type MilestoneStatus = 'shipped' | 'active' | 'planned' | 'unknown';

/** One place where the roadmap names a milestone. The span is the text that belongs to it. */
export interface Milestone extends Span {
  version: string;
  name: string;
  /** The heading, summary or bullet as written. */
  title: string;
  status: MilestoneStatus;
  source: 'heading' | 'details' | 'bullet';
}

/** The version has to lead the title, so that a dependency's version in a heading is no milestone. */
const LEAD =
  /^\W*(?:(?:current|active|next|planned|shipped|completed?|archived?)\s+)?(?:milestone|phase details|phases)?\W*$/;
const VERSION = /\b[vV]\d+(?:\.\d+)*(?:-(?:alpha|beta|rc)[\d.]*)?(?!\w)/;
const ACTIVE_MARKS = ['🚧', '🟡', '🔄', '🔨'];
const STATUS_REMARK =
  /(?:^|[(—–]|\s-+)\s*(in progress|active|current|shipped|completed?|archived|planned|future|upcoming|next)(?=\s*(?:$|[):,]|\d|milestone))/;

function statusOf(title: string): MilestoneStatus {
  if (ACTIVE_MARKS.some((mark) => title.includes(mark))) return 'active';
  if (title.includes('✅') || /\b(?:SHIPPED|COMPLETED?)\b/.test(title)) return 'shipped';
  if (title.includes('📋')) return 'planned';
  const word = STATUS_REMARK.exec(title.replaceAll('*', '').toLowerCase())?.[1];
  if (!word) return 'unknown';
  if (['in progress', 'active', 'current'].includes(word)) return 'active';
  return ['shipped', 'complete', 'completed', 'archived'].includes(word) ? 'shipped' : 'planned';
}

const mayNameVersion = (title: string): boolean =>
  title
    .toLowerCase()
    .split('v')
    .some((part, i) => i > 0 && isAt(part, 0, DIGITS));

function readTitle(title: string): Pick<Milestone, 'version' | 'name' | 'title' | 'status'> | undefined {
  const match = mayNameVersion(title) && VERSION.exec(title);
  if (!match || !LEAD.test(title.slice(0, match.index).toLowerCase().replace('[x]', ''))) return undefined;
  const rest = title.slice(match.index + match[0].length);
  const name = /^[\s*:—–-]*(.*?)(?:\*\*|\]?\(|\s(?:—|–|--?)\s|✅|\ud83d|$)/.exec(rest)?.[1] ?? '';
  return { version: match[0], name: name.trim(), title, status: statusOf(title) };
}

const versionKey = (version: string): string => version.toLowerCase().replace(/^v|(?<!\.0)(?:\.0)+$/g, '');

export const sameVersion = (a: string, b: string): boolean => a === b || versionKey(a) === versionKey(b);

/** Every mention of a milestone, in file order. A phase heading never ends a milestone's section. */
export function readMilestones(markdown: Markdown, isPhase: (heading: Heading) => boolean): Milestone[] {
  const found: Milestone[] = [];
  const others = markdown.headings.filter((heading) => !isPhase(heading));
  for (const details of markdown.elements('details').filter((element) => element.closed)) {
    const summary = markdown.elements('summary', details.inner)[0];
    const title = summary ? markdown.slice(summary.inner).replace(/<[^<>]*>/g, '') : '';
    const read =
      readTitle(title) ??
      (statusOf(title) === 'shipped' ? { version: '', name: '', title, status: 'shipped' as const } : undefined);
    if (read) found.push({ ...read, source: 'details', start: details.start, end: details.end });
  }
  const folded = [...found];
  others.forEach((heading, index) => {
    const read = heading.level > 1 ? readTitle(heading.title) : undefined;
    if (!read) return;
    const { start } = heading.line;
    let after = index + 1;
    let next = others[after];
    while (next && next.level > heading.level && !readTitle(next.title)) next = others[++after];
    const enclosing = folded.find((details) => contains(details, start));
    const end = Math.min(next?.line.start ?? Infinity, enclosing?.end ?? markdown.text.length);
    found.push({ ...read, source: 'heading', start, end });
  });
  for (const heading of others.filter(({ level, title }) => level > 1 && title.toLowerCase().includes('milestones'))) {
    const next = markdown.headingAfter(heading);
    for (const line of markdown.linesIn({ start: heading.line.next, end: next?.line.start ?? markdown.text.length })) {
      const item = listItem(line);
      const read = item && readTitle(item.text);
      if (!read) continue;
      const status = item.box?.mark.toLowerCase() === 'x' ? 'shipped' : read.status;
      found.push({ ...read, status, source: 'bullet', start: line.start, end: line.end });
    }
  }
  const unknown = found.filter(({ status }) => status === 'unknown');
  const known = unknown.length ? found.filter(({ status }) => status !== 'unknown') : [];
  const stated = new Map(known.reverse().map(({ version, status }) => [versionKey(version), status]));
  if (stated.size) for (const each of unknown) each.status = stated.get(versionKey(each.version)) ?? 'unknown';
  return found.sort((a, b) => a.start - b.start);
}

/** The milestone in hand: the one that STATE.md names, unless it has shipped and the roadmap has moved on. */
export function currentMilestone(milestones: readonly Milestone[], stated: string | undefined): Milestone | undefined {
  const versioned = milestones.filter(({ version }) => version);
  const named = versioned.filter(({ version }) => stated && sameVersion(version, stated));
  const own = named.find(({ status }) => status !== 'shipped') ?? named[0];
  if (own && own.status !== 'shipped') return own;
  return versioned.find(({ status }) => status === 'active') ?? own;
}
