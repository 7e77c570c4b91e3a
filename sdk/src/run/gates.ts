import type { GateOutcome } from '../engine/gates/verdict.ts';
import { modifiedAt } from '../engine/routing/freshness.ts';
import { GsdError, type Reason } from '../errors.ts';
import type { Session } from './session.ts';

export interface Gate extends GateOutcome {
  name: string;
  /** Set when no further attempt can pass it without a person's answer to this. */
  question?: string;
}

export const named = (name: string, outcome: GateOutcome): Gate => ({ ...outcome, name });

/** It passes when there is no complaint. */
export const gateOf = (name: string, complaints: readonly (string | false | undefined)[]): Gate => {
  const message = complaints.filter(Boolean).join('\n');
  return { name, verdict: message ? 'failed' : 'passed', message };
};

export const omitted = (name: string, reason: string): Gate => ({ name, verdict: 'omitted', reason, message: reason });

/** The errors that a unit's files can cause, and another attempt can cure. */
const OF_THE_WORK: readonly Reason[] = [
  'document_invalid',
  'file_not_found',
  'not_found',
  'phase_not_found',
  'gate_failed',
  'dependency_cycle',
  'limit_exceeded',
];

/** A query that refuses a unit's files is a failed gate, not a failed run. */
export async function orRefusal(name: string, judge: () => Promise<Gate[]>): Promise<Gate[]> {
  try {
    return await judge();
  } catch (error) {
    if (error instanceof GsdError && OF_THE_WORK.includes(error.reason)) return [gateOf(name, [error.message])];
    throw error;
  }
}

/**
 * A gate for a report that may already exist from earlier work: it has to be written again from now on, or from
 * `since`, when an earlier run began the task.
 */
export function writtenAnew(session: Session, path: string, since: number | undefined): () => Gate {
  const before = modifiedAt(session.project(), path);
  return () => {
    const now = modifiedAt(session.project(), path);
    const isNew = now !== before || now > (since ?? Number.POSITIVE_INFINITY);
    return gateOf('artifact', [
      !isNew && `${path} ${now ? 'is an earlier report. Write it afresh' : 'was not written'}.`,
    ]);
  };
}
