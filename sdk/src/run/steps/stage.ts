import type { Task, TaskKind } from '../../engine/ledger/entry.ts';
import { planPhase } from '../../query/families/init-plan.ts';
import type { Session } from '../session.ts';

/** The phase that a step works on. */
export interface Stage {
  number: string;
  /** What queries find it by: its number, or its folder where two phases share one. */
  ref: string;
}

export type PhaseFacts = Awaited<ReturnType<typeof planPhase.run>>;

/** What `init.plan-phase` says of the phase now. */
export const factsOf = (session: Session, { ref }: Stage): Promise<PhaseFacts> =>
  session.query(planPhase, { phase: ref });

export const taskOf = (kind: TaskKind, { number, ref }: Stage, agent?: string, name: string = kind): Task => ({
  task: `${name} ${ref}`,
  kind,
  phase: number,
  agent,
});
