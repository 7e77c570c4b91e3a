import { asData } from '../../documents/safe-text.ts';
import { formatTable } from '../../documents/tables.ts';
import { listed } from '../listing.ts';
import { pageTrailer } from '../paging.ts';
import { counted } from '../routing/step.ts';
import { type CostRow, GROUPS, type Group } from './cost.ts';
import type { LatestEntries } from './latest-entries.ts';
import type { ModelRate } from './outcomes.ts';
import type { Spend } from './spend.ts';
import type { RunStatus } from './status.ts';
import { costText, entryText, NO_RUNS, skippedText, spendText, spokenDuration } from './wording.ts';

// What the `run.*` queries print with `--raw`.

interface Paged {
  page: number;
  pages: number;
  skipped_lines: number;
}

const framed = (parts: (string | null | false)[], result: Paged): string =>
  asData([...parts, skippedText(result.skipped_lines)].filter(Boolean).join('\n\n')) + pageTrailer(result);

const empty = (text: string, skipped: number): string => `${text} ${skippedText(skipped)}`.trim();

export function statusText(status: RunStatus & Paged): string {
  const { run, state, outcome, message, question, spend, next } = status;
  if (!run) return empty(NO_RUNS, status.skipped_lines);
  const how = {
    running: `is running, as process ${run.pid}`,
    ended: `ended ${outcome}`,
    cut_off: 'was cut off',
    none: '',
  };
  const about = [
    `Run ${run.id} ${how[state]}. Last entry: ${run.updated_at}`,
    run.verb &&
      `${run.verb} on ${run.runtime}, ${run.control}, ${run.permissions}${run.workstream ? `, in ${run.workstream}` : ''}: ${run.request}`,
    spend && `Spent: ${spendText(spend)}`,
  ];
  const tasks = status.tasks.map(
    ({ task, state, note }) => `- ${listed(`${task}: ${state}${note ? ` (${note})` : ''}`, 400)}`,
  );
  return framed(
    [
      about.filter(Boolean).join('\n'),
      message,
      question && !message?.includes(question.text) && `${question.task} asks: ${question.text}`,
      tasks.join('\n'),
      next && `Next: ${next}`,
    ],
    status,
  );
}

export function costReport(cost: { runs: number; total: Spend } & Record<`by_${Group}`, CostRow[]> & Paged): string {
  if (!cost.runs) return empty(NO_RUNS, cost.skipped_lines);
  const tables = GROUPS.map((group) => {
    const rows = cost[`by_${group}`].map((row) => [
      listed(row.name ?? (group === 'model' ? 'unknown' : 'none')),
      ...[
        row.units,
        row.usage.input_tokens,
        row.usage.output_tokens,
        row.usage.cache_read_tokens,
        row.usage.cache_write_tokens,
      ].map(String),
      costText(row),
      spokenDuration(row.duration_ms),
    ]);
    const header = [group, 'units', 'input', 'output', 'cache read', 'cache write', 'cost', 'time'];
    return rows.length > 0 && formatTable(header, rows);
  });
  return framed([`${counted(cost.runs, 'run')}: ${spendText(cost.total)}`, ...tables], cost);
}

export function ratesText(result: { models: ModelRate[] } & Paged): string {
  if (!result.models.length) return empty('The journal has no trial of any model.', result.skipped_lines);
  const rows = result.models.map(({ runtime, model, kind, successes, trials, rate }) =>
    [kind, runtime, model ?? 'unknown', `${successes} of ${trials}`, `${Math.round(rate * 100)}%`].map((cell) =>
      listed(cell),
    ),
  );
  return framed([formatTable(['kind', 'runtime', 'model', 'passed', 'rate'], rows)], result);
}

export function entriesText({ entries, next_before, skipped_lines }: LatestEntries): string {
  if (!entries.length) return empty('The journal has no such entries.', skipped_lines);
  const lines = entries.map((entry) => listed(`${entry.at} ${entryText(entry)}`, 4_500));
  const more = next_before === null ? '' : `\n[For older entries, repeat this call with --before ${next_before}]`;
  return asData([...lines, skippedText(skipped_lines)].join('\n')) + more;
}
