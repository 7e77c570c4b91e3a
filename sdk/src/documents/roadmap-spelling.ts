import { type Field, readFields } from './fields.ts';
import type { ChecklistEntry, Roadmap, RoadmapPhase } from './roadmap.ts';
import type { PhaseRow } from './roadmap-layout.ts';
import type { ProgressTable } from './roadmap-progress.ts';

// The lines of a new phase, each spelt like the neighbour that is given as its model.

export interface NewPhase {
  /** The id as the roadmap will write it. */
  label: string;
  name: string;
  /** What follows the name in the heading, such as `INSERTED`. */
  tag?: string;
  goal?: string;
  dependsOn?: string;
  /** Text to put under the heading in place of new fields. */
  body?: string;
}

/** The word before the id, and the marks between the id and the name. */
function titleParts(title: string, id: string): { lead: string; separator: string } {
  const at = title.indexOf(id, title.search(/phase/i));
  const separator = /^\**\s*(?:[:：—–.]|-+)\**\s*/.exec(title.slice(at + id.length))?.[0] ?? ': ';
  const lead = /\*{0,4}phase\s+$/i.exec(title.slice(0, at))?.[0] ?? 'Phase ';
  return { lead, separator };
}

function title(model: { text: string; id: string }, label: string, name: string): string {
  const { lead, separator } = titleParts(model.text, model.id);
  const opening = /^\**/.exec(lead)?.[0] ?? '';
  const marks = opening ? separator : separator.replaceAll('*', '');
  return `${lead}${label}${marks}${name}${marks.includes('*') ? '' : opening}`;
}

const labelOf = ({ line, start }: Field): string => line.text.slice(0, start - line.start).trimEnd();

/** A field's line, with the model's own label for it or else the style of the model's first field. */
export function fieldLine(roadmap: Roadmap, model: RoadmapPhase | undefined, name: string, value: string): string {
  const own = model && roadmap.field(model, name);
  const first = model && roadmap.field(model, 'Goal', 'Depends on', 'Requirements');
  const label = own?.value ? labelOf(own) : first ? labelOf(first).replace(first.name, name) : `**${name}**:`;
  return `${label.replace(/(?<!\s)\s*\([^)]{0,500}\)/, '')} ${value}`;
}

export function sectionText(roadmap: Roadmap, model: RoadmapPhase | undefined, level: number, phase: NewPhase): string {
  const lines = model ? roadmap.markdown.linesIn(model) : [];
  const spelling = { text: model?.heading.title ?? '', id: model?.id.text ?? '' };
  const heading = `${'#'.repeat(level)} ${title(spelling, phase.label, phase.name)}${phase.tag ? ` (${phase.tag})` : ''}`;
  const afterHeading = lines[1]?.text.trim() ? '\n' : '\n\n';
  if (phase.body) return heading + afterHeading + phase.body;
  const second = readFields(lines).filter(({ bold }) => bold)[1]?.line;
  const spaced = second !== undefined && !lines[lines.indexOf(second) - 1]?.text.trim();
  const fields = Object.entries({
    Goal: phase.goal ?? '[To be planned]',
    'Depends on': phase.dependsOn,
    Requirements: 'TBD',
    Plans: '0 plans',
  }).flatMap(([name, value]) => (value ? [fieldLine(roadmap, model, name, value)] : []));
  return `${heading}${afterHeading}${fields.join(spaced ? '\n\n' : '\n')}\n\nPlans:\n- [ ] TBD`;
}

export function entryText(model: ChecklistEntry | undefined, { label, name, goal, tag }: NewPhase): string {
  const written = model?.item.text ?? '**Phase 1: Name**';
  const marker = /^\s*\S+\s+/.exec(model?.item.lines[0].prose ?? '')?.[0].replace(/\d+/, (n) => `${Number(n) + 1}`);
  const box = !model || model.item.box ? '[ ] ' : '';
  const dash = / (?:—|–|--?) /.exec(written.slice(written.indexOf(model?.name ?? '')))?.[0] ?? ' - ';
  const text = title({ text: written, id: model?.id.text ?? '1' }, label, name);
  return `${marker ?? '- '}${box}${text}${goal ? dash + goal : ''}${tag ? ` (${tag})` : ''}`;
}

export const inCell = (text: string): string => text.replaceAll('|', '\\|');

function phaseCell(table: ProgressTable, model: PhaseRow | undefined, { label, name }: NewPhase): string {
  const cell = model?.row.cells[table.columns.phase];
  if (!model || !cell) return table.columns.name < 0 ? `${label}. ${name}` : label;
  const lead = cell.text.slice(0, model.idSpan.start - cell.start).replace(/[~[]/g, '');
  const after = cell.text.slice(model.idSpan.end - cell.start);
  const closing = /^\**/.exec(lead)?.[0] ?? '';
  const separator = /^\**\s*(?:[.:：—–]|-+)?\**\s*/.exec(after)?.[0] ?? '';
  if (separator === after || table.columns.name >= 0) return lead + label + closing;
  return `${lead}${label}${separator || '. '}${name}${separator.includes('*') ? '' : closing}`;
}

/** A row for a phase that has not started. In a table whose columns line up, its cells are padded to fit. */
export function rowText(table: ProgressTable, model: PhaseRow | undefined, phase: NewPhase, version?: string): string {
  const { columns } = table;
  const { header, rows } = table.table;
  const unplanned = rows.map(({ cells }) => cells[columns.plans]?.text ?? '').findLast((t) => /^0\/(?:0|\D+)$/.test(t));
  const values = new Map([
    [columns.name, phase.name],
    [columns.milestone, version],
    [columns.plans, unplanned ?? '0/TBD'],
    [columns.status, 'Not started'],
    [columns.phase, phaseCell(table, model, phase)],
  ]);
  const aligned = rows.some(({ line }) => line.text.length === header.line.text.length && / {2}\|/.test(line.text));
  const widths = aligned ? header.line.text.split('|').map((padded) => padded.length - 2) : [];
  const cells = header.cells.map(({ text }, column) => {
    const field = /^goal/i.test(text) ? phase.goal : /^depends/i.test(text) ? phase.dependsOn : undefined;
    const value = values.get(column) ?? field;
    return inCell(value ?? '-').padEnd(widths[column + 1] ?? 0);
  });
  const space = /^\s*\|\S/.test(header.line.text) ? '' : ' ';
  return `${/^\s*/.exec(header.line.text)?.[0]}|${cells.map((cell) => space + cell + space).join('|')}|`;
}
