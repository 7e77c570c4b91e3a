import { type Edit, insert, replace, type Span } from './edits.ts';
import type { Line } from './markdown.ts';
import type { Roadmap, RoadmapPhase } from './roadmap.ts';
import { fieldSpan } from './roadmap-dependencies.ts';
import type { Listings } from './roadmap-remove.ts';
import { fieldLine, inCell } from './roadmap-spelling.ts';
import type { Cell } from './tables.ts';

/** The fields that can be set, in the order in which a section has them. */
const FIELDS = ['Goal', 'Mode', 'Depends on', 'Requirements'] as const;
export type FieldName = (typeof FIELDS)[number];

/** Sets a field, adding its line if the section has none. Null takes the field away. */
export function fieldEdits(roadmap: Roadmap, phase: RoadmapPhase, name: FieldName, value: string | null): Edit[] {
  const { lines } = roadmap.markdown;
  const field = roadmap.field(phase, name);
  const span = fieldSpan(roadmap, phase, name);
  const above = (line: Line): Line | undefined => lines.slice(0, line.number - 1).findLast(({ text }) => text.trim());
  if (field && span) {
    if (value === null) return [replace({ start: above(field.line)?.end ?? 0, end: span.end }, '')];
    return [replace(span, field.value ? value : ` ${value}`)];
  }
  if (value === null) return [];
  const earlier = FIELDS.slice(0, FIELDS.indexOf(name)).flatMap((other) => fieldSpan(roadmap, phase, other) ?? []);
  const after = roadmap.markdown.lineAt(earlier.at(-1)?.end ?? phase.start) ?? phase.heading.line;
  const gap = after === phase.heading.line && !lines[after.number]?.text.trim() ? '\n\n' : '\n';
  return [insert(after.end, gap + fieldLine(roadmap, phase, name, value))];
}

/** Replaces a name that follows an id on a line, or puts one there. */
function nameOnLine(line: Line, id: string, old: string, name: string): Edit[] {
  const afterId = line.prose.indexOf(id, line.prose.search(/phase/i)) + id.length;
  const end = line.start + line.prose.trimEnd().length;
  if (!old) return [insert(end, /[:：—–-]$/.test(line.prose.trimEnd()) ? ` ${name}` : `: ${name}`)];
  const at = line.prose.indexOf(old, afterId);
  const separator = /^[\s*:：—–.-]*/.exec(line.prose.slice(afterId))?.[0].replace(/(?<!\*)\*+$/, '') ?? '';
  const start = line.start + (at < 0 ? afterId + separator.length : at);
  return [replace({ start, end: at < 0 ? end : start + old.length }, name)];
}

/** The name in a cell, after any id and without its marks or a closing tag. */
function nameInCell(cell: Cell, from: number): Span | undefined {
  const [, lead = '', name = ''] =
    /^([\s*~[.:：—–-]*)(.*?)(?:\]\(.{0,500}\))?[*~]{0,8}(?:\s{0,8}\((?:INSERTED|BACKLOG)\)[*~]{0,8})?$/s.exec(
      cell.text.slice(from - cell.start),
    ) ?? [];
  return name ? { start: from + lead.length, end: from + lead.length + name.length } : undefined;
}

/** Gives a phase another name in its heading, checklist lines and rows. */
export function nameEdits({ section, entries, rows }: Listings, name: string): Edit[] {
  const old = section?.name ?? '';
  return [
    ...(section ? nameOnLine(section.heading.line, section.id.text, old, name) : []),
    ...entries.flatMap(({ id, item, name: listed }) =>
      nameOnLine(item.lines[0], id.text, old.length > listed.length && item.text.includes(old) ? old : listed, name),
    ),
    ...rows.flatMap(({ row, idSpan, table: { columns } }) => {
      const cell = row.cells[columns.name < 0 ? columns.phase : columns.name];
      const span = cell && nameInCell(cell, columns.name < 0 ? idSpan.end : cell.start);
      return span ? [replace(span, inCell(name))] : [];
    }),
  ];
}

/** Replaces a phase's success criteria or, if it has none, adds them after its other fields. */
export function criteriaEdits(roadmap: Roadmap, phase: RoadmapPhase, criteria: readonly string[]): Edit[] {
  const list = criteria.map((criterion, index) => `\n  ${index + 1}. ${criterion}`).join('');
  const field = roadmap.field(phase, 'Success Criteria');
  if (field) {
    const last = roadmap.fieldList(phase, 'Success Criteria').at(-1)?.lines.at(-1) ?? field.line;
    const label = field.line.text.slice(0, field.start - field.line.start).trimEnd();
    return [replace({ start: field.line.start + label.length, end: last.end }, list)];
  }
  const end = Math.max(phase.start, ...FIELDS.flatMap((name) => fieldSpan(roadmap, phase, name)?.end ?? []));
  const after = roadmap.markdown.lineAt(end) ?? phase.heading.line;
  return [insert(after.end, `\n**Success Criteria** (what must be TRUE):${list}`)];
}
