import { type Task, totalTokens } from '../engine/ledger/entry.ts';
import { chooseModel } from '../engine/ledger/model-choice.ts';
import { spokenDuration } from '../engine/ledger/wording.ts';
import { Halt } from './halt.ts';
import type { Runtime, UnitResult } from './launch/runtime.ts';
import type { Session } from './session.ts';
import { parseDuration } from './settings.ts';

/** A runtime, or a model server that stands in for one. */
export type Worker = Pick<Runtime, 'run'> & { id: string };

export interface Unit {
  task: Task;
  prompt: string;
  /** The project's root by default. */
  cwd?: string;
  /** Counted from 1. */
  attempt?: number;
  /** How often the work has failed its gates, which may call for a stronger model. */
  failures?: number;
  /** In place of the run's model. */
  model?: string;
  /** How many units share what is left of the budget. */
  sharers?: number;
}

export interface UnitRun extends UnitResult {
  /** Journals whether the work passed its gates, for the model's success rate. */
  recordTrial(success: boolean): void;
}

const LONGEST_BACKOFF_MS = 15 * 60_000;
/** With the usual backoff this is over six hours, and so outlasts a five-hour usage window. */
const MOST_WAITS = 30;
const LONGEST_WAIT_MS = 24 * 3_600_000;

const AFTER_A_WAIT = '\n\nAn earlier attempt was cut short by a rate limit. Look at what it left before you start.';

async function launch(session: Session, runtime: Worker, unit: Unit): Promise<UnitRun> {
  const { brakes, budget, settings } = session;
  const { task, attempt = 1, failures = 0, sharers = 1 } = unit;
  const asked = { runtime: runtime.id, kind: task.kind, agent: task.agent, failures };
  const { model, reasoningEffort, tier } = chooseModel(session.project(), {
    ...asked,
    model: unit.model ?? settings.model,
  });
  const { dollarsLeft } = budget;
  const maxCostUsd = dollarsLeft && dollarsLeft / sharers;
  const account = Symbol(task.task);
  const started = performance.now();
  session.move(task, 'running', model && `on ${model}`);
  const result = await runtime.run({
    prompt: unit.prompt,
    cwd: unit.cwd ?? session.origin.root,
    model,
    reasoningEffort,
    maxCostUsd,
    signal: brakes.cutting,
    onActivity: (what, text) => session.emit({ type: 'activity', task: task.task, what, text }),
    onSpending(sofar) {
      budget.note(account, sofar);
      const { exhaustion } = budget;
      if (exhaustion) brakes.cutOff(exhaustion);
    },
  });
  const { usage, costUsd, ending } = result;
  budget.note(account, result);
  const facts = { ...task, runtime: runtime.id, tier };
  const duration_ms = Math.round(performance.now() - started);
  const spending = { duration_ms, usage, cost_usd: costUsd };
  session.emit({ type: 'unit', ...facts, attempt, model: result.model ?? model ?? null, ...spending, ending });
  if (maxCostUsd !== undefined && costUsd === null && ending === 'finished' && totalTokens(usage) > 0) {
    const message = `${runtime.id} reported no cost for ${result.model ?? 'its model'}, so --max-budget cannot be kept. Use --max-tokens.`;
    brakes.cutOff(new Halt('failed', message));
  }
  return {
    ...result,
    recordTrial: (success) => session.emit({ type: 'trial', ...facts, model: model ?? result.model, success }),
  };
}

function waitMs(session: Session, { retryAfterSeconds }: UnitResult, waits: number): number {
  const first = parseDuration(session.origin.host.env.GSD_RATE_LIMIT_WAIT || '30s', 'GSD_RATE_LIMIT_WAIT');
  return retryAfterSeconds ? retryAfterSeconds * 1_000 : Math.min(first * 2 ** waits, LONGEST_BACKOFF_MS);
}

/** Throws if the run may start no more units. */
export function requireHeadroom({ brakes, budget }: Session): void {
  brakes.check();
  const { exhaustion } = budget;
  if (exhaustion) throw exhaustion;
}

/** Runs a prompt in a fresh process, and again after each rate limit. */
export async function runUnit(session: Session, runtime: Worker, unit: Unit): Promise<UnitRun> {
  for (let waits = 0; ; waits++) {
    requireHeadroom(session);
    const run = await launch(session, runtime, waits ? { ...unit, prompt: unit.prompt + AFTER_A_WAIT } : unit);
    if (run.ending !== 'rate_limited') return run;
    const ms = waitMs(session, run, waits);
    const limited = `${runtime.id} is rate-limited: ${run.problem}`;
    if (waits === MOST_WAITS) throw new Halt('exhausted', `${limited}\nIt still is after ${waits} waits.`);
    if (ms >= Math.min(session.brakes.timeLeftMs, LONGEST_WAIT_MS))
      throw new Halt('exhausted', `${limited}\nThe wait of ${spokenDuration(ms)} is longer than this run can last.`);
    session.move(unit.task, 'paused', `Waiting ${spokenDuration(ms)}. ${limited}`);
    await session.brakes.wait(ms);
  }
}
