import { type Edit, replace, type Span } from './edits.ts';
import type { Line } from './markdown.ts';
import type { ChecklistEntry, RoadmapPhase } from './roadmap.ts';
import type { PhaseRow, RoadmapLayout } from './roadmap-layout.ts';

/** The places where the roadmap has one phase. */
export interface Listings {
  section: RoadmapPhase | undefined;
  entries: ChecklistEntry[];
  rows: PhaseRow[];
}

/** A section goes with the gap that parts it from a neighbouring section, so that the other gaps stay as they are. */
function sectionSpan(layout: RoadmapLayout, section: RoadmapPhase): Span {
  const { phases } = layout.roadmap;
  const last = layout.lastOwnLine(section) ?? section.heading.line;
  const followsOne = phases.some(({ end }) => end === section.start);
  const below = layout.neighbour(last, 1, true);
  if (!followsOne && below && phases.some(({ start }) => start === below.start))
    return { start: section.start, end: below.start };
  return { start: layout.neighbour(section.heading.line, -1, followsOne)?.end ?? 0, end: last.end };
}

/** A line of a list goes with the gap above it or, if it leads the list, with the gap below. */
function entrySpan(layout: RoadmapLayout, entry: ChecklistEntry): Span {
  const { checklist, markdown } = layout.roadmap;
  const span = layout.entrySpan(entry);
  const index = checklist.indexOf(entry);
  const above = layout.neighbour(entry.item.lines[0], -1);
  const below = layout.neighbour(markdown.lineAt(span.end) ?? entry.item.lines[0], 1);
  const previous = checklist[index - 1];
  const follows = previous && layout.entrySpan(previous).end === above?.end;
  if (!follows && below && checklist[index + 1]?.item.lines[0] === below)
    return { start: span.start, end: below.start };
  return { start: above?.end ?? 0, end: span.end };
}

const rowSpan = (lines: readonly Line[], line: Line): Span => ({
  start: lines[line.number - 2]?.end ?? 0,
  end: line.end,
});

/** A span from one line's end to another's would give the first the line end of the second. */
function keepingLineEnd(text: string, { start, end }: Span): Span {
  const [first, last] = [start, end].map((at) => /^(?:\r\n|\n|\r)/.exec(text.slice(at, at + 2))?.[0]);
  return first && last && first !== last ? { start: start + first.length, end: end + last.length } : { start, end };
}

/** The edits that delete a phase's section, checklist lines and rows. */
export function removalEdits(layout: RoadmapLayout, { section, entries, rows }: Listings): Edit[] {
  const spans = [
    ...(section ? [sectionSpan(layout, section)] : []),
    ...entries.map((entry) => entrySpan(layout, entry)),
    ...rows.map(({ row }) => rowSpan(layout.roadmap.markdown.lines, row.line)),
  ].sort((a, b) => a.start - b.start);
  const merged: Span[] = [];
  for (const span of spans) {
    const last = merged.at(-1);
    if (last && span.start <= last.end) last.end = Math.max(last.end, span.end);
    else merged.push(span);
  }
  return merged.map((span) => replace(keepingLineEnd(layout.roadmap.markdown.text, span), ''));
}
