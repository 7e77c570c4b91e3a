import { requirePhase } from '../engine/phases.ts';
import { acceptanceOf } from '../engine/routing/acceptance.ts';
import type { Range } from '../engine/routing/range.ts';
import { type Action, counted } from '../engine/routing/step.ts';
import { commitOf, shortHash } from '../project/repository.ts';
import { branchStart } from '../query/families/branch.ts';
import { verificationStatus } from '../query/families/readiness.ts';
import { next } from '../query/families/route.ts';
import type { Crew } from './crew.ts';
import { Halt } from './halt.ts';
import type { Closing, Session } from './session.ts';
import { commitCompletion } from './steps/complete.ts';
import { execute } from './steps/execute.ts';
import { plan } from './steps/plan.ts';
import { discuss, prepare } from './steps/prepare.ts';
import { type Stage, taskOf } from './steps/stage.ts';
import { verifyTask } from './steps/verify.ts';
import { requireHeadroom } from './unit.ts';

type Route = Awaited<ReturnType<typeof next.run>>;

/** Gaps that outlive this many repairs usually mean that the goal or the approach is wrong. */
const MOST_GAP_ROUNDS = 2;
const MOST_ALIKE = 3;

/** With these the phases are done. Auditing and closing a milestone are the user's to start. */
const FINISHED: readonly Action[] = ['none', 'audit-milestone', 'complete-milestone'];
const ON_A_PHASE: readonly Action[] = ['discuss', 'plan', 'plan-gaps', 'execute', 'verify', 'accept', 'complete'];

const commandOf = ({ remedy, command, args }: Route): string | undefined =>
  remedy ?? (`${command} ${args}`.trim() || undefined);

function stageOf({ action, current_phase: number, argv: [ref] }: Route): Stage | undefined {
  return ON_A_PHASE.includes(action) && number && ref ? { number, ref } : undefined;
}

function openGaps(session: Session, { ref }: Stage): string {
  const project = session.project();
  return acceptanceOf(project, requirePhase(project, ref).folder).failed?.gaps.join('\n') ?? '';
}

/** One `auto`: it asks the router, takes that step, and asks again. */
class Loop {
  readonly #crew: Crew;
  readonly #range: Range;
  readonly #gapRounds = new Map<string, number>();
  readonly #seen = new Map<string, number>();
  readonly #phases = new Set<string>();

  constructor(crew: Crew, range: Range) {
    this.#crew = crew;
    this.#range = range;
  }

  async run(): Promise<Closing> {
    const { session } = this.#crew;
    for (;;) {
      const route = await session.query(next, this.#range);
      const stage = stageOf(route);
      await this.#settleCompletions(stage);
      if (!stage) return this.#close(route);
      this.#requireProgress(route);
      await this.#take(route, stage);
    }
  }

  /** A kill may have fallen between a phase's completion and its commit. */
  async #settleCompletions(current: Stage | undefined): Promise<void> {
    const { session } = this.#crew;
    for (const { task } of [...session.unfinished.values()]) {
      if (task.kind !== 'complete' || !task.phase || task.phase === current?.number) continue;
      await commitCompletion(session, { number: task.phase, ref: task.task.slice('complete '.length) });
    }
  }

  #requireProgress(route: Route): void {
    const standing = JSON.stringify([route.action, route.argv, route.context]);
    const times = this.#seen.get(standing) ?? 0;
    if (times === MOST_ALIKE)
      throw new Halt(
        'stuck',
        `The step "${route.action}" ran ${times} times with no progress. ${route.reason}`,
        commandOf(route),
      );
    this.#seen.set(standing, times + 1);
  }

  async #take(route: Route, stage: Stage): Promise<void> {
    const crew = this.#crew;
    const { session } = crew;
    // The router believes any report that it finds, even one that was never checked.
    const action = session.unfinished.has(verifyTask(stage).task) ? 'verify' : route.action;
    if (action === 'accept') {
      const { human_items } = await session.query(verificationStatus, { phase: stage.ref });
      throw new Halt('blocked', [route.reason, ...human_items].join('\n'), commandOf(route));
    }
    if (action !== 'complete') requireHeadroom(session);
    // A phase builds on the one before it, which is not merged until the user has reviewed it.
    if (!this.#phases.has(stage.number)) await session.query(branchStart, { phase: stage.ref, from: 'HEAD' });
    this.#phases.add(stage.number);
    if (action === 'discuss') return discuss(crew, stage);
    if (action === 'plan-gaps') return this.#planRepairs(route, stage);
    if (action !== 'plan') return execute(crew, stage);
    await prepare(crew, stage);
    await plan(crew, stage, 'new');
  }

  async #planRepairs(route: Route, stage: Stage): Promise<void> {
    const { session, person } = this.#crew;
    const rounds = this.#gapRounds.get(stage.ref) ?? 0;
    const gaps = `${route.reason}\n${openGaps(session, stage)}`;
    if (rounds === MOST_GAP_ROUNDS)
      throw new Halt(
        'stuck',
        `${counted(rounds, 'round')} of repairs did not meet the goal. ${gaps}`,
        commandOf(route),
      );
    this.#gapRounds.set(stage.ref, rounds + 1);
    if (session.settings.control === 'assisted')
      await person.approve(
        taskOf('plan', stage, 'gsd-planner', 'plan-gaps'),
        'important',
        `${gaps}\nPlan their repair?`,
      );
    await plan(this.#crew, stage, 'gaps');
  }

  #close(route: Route): Closing {
    this.#crew.remarks.push(...route.warnings);
    const isShipped = route.action === 'new-milestone' && route.reason.includes('shipped');
    if (!FINISHED.includes(route.action) && !isShipped) throw new Halt('blocked', route.reason, commandOf(route));
    const phases = [...this.#phases];
    const done = phases.length
      ? `Completed ${phases.length > 1 ? 'phases' : 'phase'} ${phases.join(', ')}. Nothing was pushed.`
      : 'Nothing was left to do.';
    return { message: `${done} ${route.reason}`, next: commandOf(route) };
  }
}

/** The closing of a range names what is due beyond it, and any closing the commits that there are to review. */
export async function auto(crew: Crew, range: Range): Promise<Closing> {
  const { session, remarks } = crew;
  const start = await commitOf(session.origin, 'HEAD');
  try {
    const closing = await new Loop(crew, range).run();
    const beyond = closing.next ? undefined : await session.query(next, {});
    return { ...closing, next: beyond ? (stageOf(beyond) ? 'gsd-sdk auto' : commandOf(beyond)) : closing.next };
  } catch (error) {
    if (error instanceof Halt && error.next)
      remarks.push('Once that is dealt with, the same auto command goes on from here.');
    throw error;
  } finally {
    if (start && start !== (await commitOf(session.origin, 'HEAD')))
      remarks.push(`To review the work: git log --stat ${shortHash(start)}..`);
  }
}
