import { type Edit, insert, replace } from './edits.ts';
import { readField } from './fields.ts';
import { contains, type Line, type ListItem, listItem, type Markdown } from './markdown.ts';
import { sameVersion } from './milestones.ts';
import { type PhaseId, phaseKey } from './phase-id.ts';
import type { ChecklistEntry, Roadmap } from './roadmap.ts';
import { progressTables } from './roadmap-progress.ts';
import { cellEdit, cellState, withStatus } from './status-cells.ts';
import { type Cell, columnOf } from './tables.ts';

// How far along a phase is, as the checklist and the progress table say it.

export interface Standing {
  done: number;
  total: number;
  status: 'Planned' | 'In Progress' | 'Complete';
  /** The day to record, if the phase becomes complete. */
  date: string;
}

export interface ProgressRow {
  id: PhaseId;
  /** The words that name the phase. */
  name: string;
  plans: Cell | undefined;
  status: Cell | undefined;
  completed: Cell | undefined;
}

/** The progress rows by `phaseKey`, without those of a milestone that has shipped and been left behind. */
export function rowsInHand(roadmap: Roadmap): Map<string, ProgressRow[]> {
  const past = roadmap.milestones.filter(
    ({ status, version }) =>
      status === 'shipped' && !(roadmap.milestone && sameVersion(version, roadmap.milestone.version)),
  );
  const rows = new Map<string, ProgressRow[]>();
  for (const { table, columns, rows: listed } of progressTables(roadmap)) {
    // A numbered table of tasks or findings has a Status column too.
    if (columnOf(table, /^phase$/i) < 0 || past.some((milestone) => contains(milestone, table.rule.start))) continue;
    const nameColumn = columnOf(table, /^(?:name|title)$/i);
    for (const { id, row } of listed) {
      // A row that lacks its Milestone cell has the others one column early.
      const shifted = /^\d+\/\S+$/.test(row.cells[columns.milestone]?.text ?? '');
      const cells = shifted
        ? [...row.cells.slice(0, columns.milestone), undefined, ...row.cells.slice(columns.milestone)]
        : row.cells;
      const version = /\bv?\d+(?:\.\d+)*/i.exec(cells[columns.milestone]?.text ?? '')?.[0];
      if (version && past.some((milestone) => sameVersion(milestone.version, version))) continue;
      const name = cells[nameColumn < 0 ? columnOf(table, /^phase$/i) : nameColumn]?.text.replace(id.text, '') ?? '';
      // A date in the Status column has the status before it, where the count should be.
      const early = /^\d{4}-\d\d-\d\d$/.test(cells[columns.status]?.text ?? '') ? 1 : 0;
      const found = {
        id,
        name,
        plans: early ? undefined : cells[columns.plans],
        status: cells[columns.status - early],
        completed: early ? undefined : cells[columns.completed],
      };
      rows.set(phaseKey(id), [...(rows.get(phaseKey(id)) ?? []), found]);
    }
  }
  return rows;
}

const DATE = /\d{4}-\d\d-\d\d/;
const NO_DATE = /^(?:[—–-]*|tbd|n\/a|pending)$/i;

export function rowCountEdits(
  text: string,
  { plans }: ProgressRow,
  { done, total }: Pick<Standing, 'done' | 'total'>,
): Edit[] {
  const count = plans && /^(?:\d+\s*\/\s*)?(?:\d+(?![\w-]|\s*[,–])|\?|TBD)|^[—–-]*$/i.exec(plans.text)?.[0];
  if (!plans || count === undefined || !total) return [];
  const value = (/^\d+$/.test(count) ? `${total}` : `${done}/${total}`) + plans.text.slice(count.length);
  return value === plans.text ? [] : [cellEdit(text, plans, value)];
}

/** A status that we do not know, such as Blocked, stays until the phase is complete. */
export function rowEdits(text: string, row: ProgressRow, standing: Standing): Edit[] {
  const { status, completed } = row;
  const complete = standing.status === 'Complete';
  const state = cellState(status?.text ?? '');
  const edits = rowCountEdits(text, row, standing);
  const set = (cell: Cell, value: string): void => {
    if (value !== cell.text) edits.push(cellEdit(text, cell, value));
  };
  if (status && (complete ? state !== 'done' : state === 'open' || state === 'done'))
    set(status, withStatus(status.text, standing.status));
  if (completed && complete && NO_DATE.test(completed.text)) set(completed, standing.date);
  if (completed && !complete && state === 'done') set(completed, completed.text.replace(DATE, '-'));
  return edits;
}

const COMPLETED_ON = /(?<!\s)\s*(?:\(completed \d{4}-\d\d-\d\d\)|[—–-]{1,8} completed \d{4}-\d\d-\d\d)/i;

/** An item's first line and those that carry on its sentence. */
function wrappedLines(markdown: Markdown, { lines: [first] }: ListItem): Line[] {
  const rest = markdown.lines.slice(first.number);
  const end = rest.findIndex((line) => !/^\s+\S/.test(line.prose) || listItem(line) || readField(line)?.bold);
  return [first, ...(end < 0 ? rest : rest.slice(0, end))];
}

/** Ticks and dates a phase's box or, when it has work again, takes both back. A `(1/2 plans)` is kept true. */
export function checklistEdits({ markdown }: Roadmap, { item }: ChecklistEntry, standing: Standing): Edit[] {
  const lines = wrappedLines(markdown, item);
  const found = (pattern: RegExp, text: string): Edit[] =>
    lines.flatMap((line) => {
      const match = pattern.exec(line.prose);
      const start = line.start + (match?.index ?? 0);
      return match ? [replace({ start, end: start + match[0].length }, text)] : [];
    });
  const count = standing.total
    ? found(/(?<=\()\d+\/(?:\d+|\?|TBD)(?= plans?\))/, `${standing.done}/${standing.total}`)
    : [];
  const complete = standing.status === 'Complete';
  if (!item.box || complete === (item.box.mark.toLowerCase() === 'x')) return count;
  const undated = found(COMPLETED_ON, '');
  if (!complete) return [...count, replace(item.box, ' '), ...undated];
  const last = lines.at(-1) ?? item.lines[0];
  const dated = insert(last.start + last.prose.trimEnd().length, ` (completed ${standing.date})`);
  return [...count, replace(item.box, 'x'), ...(undated.length ? [] : [dated])];
}
