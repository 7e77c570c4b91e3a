import { applyEdits } from '../../documents/edits.ts';
import { indentOf } from '../../documents/lines.ts';
import { isBacklog, type PhaseId } from '../../documents/phase-id.ts';
import type { ChecklistEntry } from '../../documents/roadmap.ts';
import { fieldEdits } from '../../documents/roadmap-fields.ts';
import type { PhaseRow, RoadmapLayout } from '../../documents/roadmap-layout.ts';
import { removalEdits } from '../../documents/roadmap-remove.ts';
import { GsdError } from '../../errors.ts';
import type { Transaction } from '../../project/transaction.ts';
import { nextPhase, writePhase } from './add.ts';
import { applyRenumbering, planRenumbering, type RenumberReport } from './renumber.ts';
import { Survey, type Target } from './survey.ts';
import { followTotals, totalsOf } from './totals.ts';

export interface Promotion extends RenumberReport {
  id: PhaseId;
  name: string;
  directory: string | null;
}

const remarkOf = ({ item: { text }, name }: ChecklistEntry): string =>
  text
    .slice(text.indexOf(name) + name.length)
    .replace(/^\**\s*(?:\(BACKLOG\))?\**[\s:—–-]*|(?<!\s)\s*\(BACKLOG\)$/g, '');

/** The text that is indented under a checklist line, moved to the margin. */
function textUnder(layout: RoadmapLayout, entry: ChecklistEntry): string {
  const lines = layout.roadmap.markdown.linesIn(layout.entrySpan(entry)).slice(1);
  const indent = indentOf(lines.find(({ text }) => text.trim())?.text ?? '');
  return lines.map(({ text }) => text.slice(Math.min(indent, Math.max(0, indentOf(text))))).join('\n');
}

/** The cells of a row that a new row would not have. */
function ownCells({ row, table: { table, columns } }: PhaseRow): string[] {
  return row.cells.flatMap(({ text }, column) =>
    Object.values(columns).includes(column) || /^[—–-]?$/.test(text)
      ? []
      : [`${table.header.cells[column]?.text}: ${text}`],
  );
}

/** All that the backlog says of an item. A remark on its checklist line is its goal, if there is nothing more. */
function notesOf({ roadmap, layout }: Survey, { section, entries, rows }: Target): { goal?: string; body?: string } {
  const remarks = entries.map(remarkOf).filter(Boolean);
  const end = section && layout.lastOwnLine(section)?.end;
  const paragraphs = [
    section && end ? roadmap.markdown.slice({ start: section.heading.line.next, end }) : '',
    ...entries.map((entry) => textUnder(layout, entry).trim()),
    ...rows.flatMap(ownCells),
  ].filter(Boolean);
  return paragraphs.length
    ? { body: [...remarks, ...paragraphs].join('\n\n') }
    : { goal: remarks.join('; ') || undefined };
}

/** Makes a backlog item the last phase of the current milestone, with its text and its files. */
export function promotePhase(tx: Transaction, typed: string): Promotion {
  const survey = new Survey(tx);
  const item = survey.target(typed);
  if (!isBacklog(item.id))
    throw new GsdError('usage', `Phase ${item.id.text} is not a backlog item. Give a number such as 999.1.`);
  if (item.shared)
    throw new GsdError(
      'phase_ambiguous',
      `Two backlog items have the number ${item.id.text}. Give one another number first.`,
    );
  const path = tx.scoped('ROADMAP.md');
  const totals = totalsOf(tx);
  const { id, dependsOn } = nextPhase(survey);
  const renumbering = planRenumbering(survey, [{ from: item.id, to: id }]);

  tx.edit(path, (text) => applyEdits(text, removalEdits(survey.layout, item)));
  writePhase(tx, new Survey(tx), { id, name: item.name, dependsOn, ...notesOf(survey, item) });
  const report = applyRenumbering(tx, survey, renumbering, item.folder ? [item.folder] : []);
  const after = new Survey(tx);
  const { section, folder } = after.target(report.renamed_directories[0]?.to ?? id.text);
  if (section && !after.roadmap.field(section, 'Depends on'))
    tx.edit(path, (text) => applyEdits(text, fieldEdits(after.roadmap, section, 'Depends on', dependsOn)));
  followTotals(tx, totals);
  return { id, name: item.name, directory: folder?.path ?? null, ...report };
}
