import { type CostRow, GROUPS, type Group, runCost } from '../../engine/ledger/cost.ts';
import { latestEntries } from '../../engine/ledger/latest-entries.ts';
import { costReport, entriesText, ratesText, statusText } from '../../engine/ledger/ledger-text.ts';
import { learnedOutcomes, modelRates, PRIOR_SUCCESSES, PRIOR_WEIGHT } from '../../engine/ledger/outcomes.ts';
import { runStatus } from '../../engine/ledger/status.ts';
import { type Page, paginate } from '../../engine/paging.ts';
import { defineQuery } from '../define.ts';
import { integer, optional, page, text, toggle } from '../input.ts';

const paging = () => ({ page: page(), all: toggle('Print every page at once') });
const runId = () => optional(text("One run's id"));

/** `weight` is how much more than its size an item counts for, which leaves room for the result's other keys. */
const paged = <T>(items: T[], input: { page?: number; all?: boolean }, weight: number): Page<T> =>
  input.all
    ? { items, page: 1, pages: 1 }
    : paginate(items, input.page ?? 1, (item) => JSON.stringify([[item]], null, 2).length * weight);

export const status = defineQuery({
  name: 'run.status',
  summary:
    "The latest headless run: whether it is running, ended or was cut off, each task's state, an open question, why it ended and what to do next.",
  input: { run: runId(), ...paging() },
  positional: ['run'],
  served: true,
  run(input, project) {
    const whole = runStatus(project, input.run);
    const { items: tasks, ...position } = paged(whole.tasks, input, 2.3);
    return { ...whole, tasks, ...position };
  },
  raw: (result) => statusText(result),
});

export const cost = defineQuery({
  name: 'run.cost',
  summary:
    'The tokens, dollars and time of headless runs, in total and by phase, agent and model. A cost that no runtime reported is null.',
  input: { run: runId(), ...paging() },
  positional: ['run'],
  served: true,
  run(input, project) {
    const { runs, total, groups, skipped } = runCost(project, input.run);
    const { items, ...position } = paged(
      GROUPS.flatMap((group) => groups[group]),
      input,
      1.05,
    );
    const shown = new Set(items);
    const rows = (group: Group): CostRow[] => groups[group].filter((row) => shown.has(row));
    const tables = { by_phase: rows('phase'), by_agent: rows('agent'), by_model: rows('model') };
    return { runs, total, ...tables, skipped_lines: skipped, ...position };
  },
  raw: (result) => costReport(result),
});

export const models = defineQuery({
  name: 'run.models',
  summary: "Each model's success rate for each kind of task: (successes + prior) / (trials + prior_weight).",
  input: paging(),
  run(input, project) {
    const { rows, skipped } = learnedOutcomes(project);
    const { items, ...position } = paged(modelRates(rows), input, 1);
    return { prior: PRIOR_SUCCESSES, prior_weight: PRIOR_WEIGHT, models: items, skipped_lines: skipped, ...position };
  },
  raw: (result) => ratesText(result),
});

export const journal = defineQuery({
  name: 'run.journal',
  summary: "The entries of the runner's journal, newest first.",
  input: {
    run: runId(),
    before: optional(integer("Go on from an earlier page's next_before")),
    limit: optional(integer('How many entries; by default, as many as fit a page', 1)),
  },
  positional: ['run'],
  served: true,
  run: (input, project) => latestEntries(project, input),
  raw: (result) => entriesText(result),
});
