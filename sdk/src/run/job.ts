import { asData, clip } from '../documents/safe-text.ts';
import { blocks } from '../engine/gates/verdict.ts';
import type { Task } from '../engine/ledger/entry.ts';
import type { Crew } from './crew.ts';
import { type Gate, omitted, orRefusal } from './gates.ts';
import { Halt } from './halt.ts';
import { questionIn } from './replies.ts';
import { requireHeadroom, runUnit, type UnitRun } from './unit.ts';

/** A task, with how to ask for it and how to tell that it is done. */
export interface Job {
  task: Task;
  /** What a person approves under manual control. */
  about: string;
  /** It is asked for afresh at each attempt. */
  prompt(): string | Promise<string>;
  /** `reply` is empty when no unit has run. */
  gates(reply: string): Promise<Gate[]>;
  /** The work may be there already, so the gates come first. */
  mayBeDone?: boolean;
  /** What an earlier check found wrong. */
  faults?: string;
  /** How many models' attempts at it have been found wanting before. */
  failures?: number;
  /** The gates could pass on half the work, or on none, so the unit has to run to its end as well. */
  mustFinish?: boolean;
  /** Its work may not be safe to do twice, so one failure ends the run. */
  once?: boolean;
  cwd?(): Promise<string>;
  sharers?: number;
  /** Changes when the work has advanced in a way that the gates' messages do not show. */
  progress?(): Promise<string>;
  /** Runs before the attempt that follows failed gates. */
  sendBack?(faults: string): Promise<unknown>;
  /** Saves a question, so that it can be answered after the run has ended. */
  saveQuestion?(question: string): Promise<unknown>;
  /** Saves a person's answer where the next attempt will find it. */
  saveAnswer?(answer: string): Promise<unknown>;
  /** What to type to answer a question after the run has ended. */
  answerWith?: string;
}

const MOST_ALIKE = 3;
const MOST_FAILURES = 5;

function faultsOf(gates: readonly Gate[]): string {
  const describe = ({ name, verdict, message }: Gate): string =>
    verdict === 'omitted' ? `The ${name} verdict was omitted with no reason. Give a verdict, or the reason.` : message;
  return gates.filter(blocks).map(describe).join('\n');
}

const ranToEnd = ({ ending }: UnitRun): boolean => ending === 'finished' || ending === 'denied';
/** A unit that ran to its end has a problem only if calls of it were refused. */
const wasRefused = (run: UnitRun): boolean => ranToEnd(run) && run.problem !== '';
const isChecked = (gates: readonly Gate[]): boolean => gates.some(({ verdict }) => verdict !== 'omitted');
const askedIn = (run: UnitRun | undefined): string | undefined =>
  run && ranToEnd(run) ? questionIn(run.reply) : undefined;

function isAccepted(job: Job, gates: readonly Gate[], run: UnitRun | undefined): boolean {
  if (gates.some(blocks)) return false;
  if (!run || !job.mustFinish) return true;
  return ranToEnd(run) && !askedIn(run) && (isChecked(gates) || !wasRefused(run));
}

/** The attempts at one job. */
class Attempts {
  readonly #crew: Crew;
  readonly #job: Job;
  readonly #answers: string[] = [];
  /** How things stood after each failure. */
  readonly #marks: string[] = [];
  #count = 0;
  #failures: number;
  #faults: string;

  constructor(crew: Crew, job: Job) {
    this.#crew = crew;
    this.#job = job;
    this.#failures = job.failures ?? 0;
    this.#faults = job.faults ?? '';
  }

  async start(): Promise<UnitRun> {
    const { session, person, runtime } = this.#crew;
    const { task, about, sharers } = this.#job;
    requireHeadroom(session);
    await person.approve(task, 'routine', `${about}${this.#count ? ', again' : ''}?`);
    const faults =
      this.#faults && `What was done so far was not accepted. Put this right:\n${asData(clip(this.#faults, 12_000))}`;
    const prompt = [await this.#job.prompt(), ...this.#answers, faults].filter(Boolean).join('\n\n');
    const cwd = await this.#job.cwd?.();
    return runUnit(session, runtime, { task, prompt, cwd, attempt: ++this.#count, failures: this.#failures, sharers });
  }

  async judge(run: UnitRun | undefined): Promise<Gate[]> {
    const { session } = this.#crew;
    const { task } = this.#job;
    session.move(task, 'verifying');
    const gates = await orRefusal(task.kind, () => this.#job.gates(run?.reply ?? ''));
    // The gates of a unit that was cut short would record a failure that is nobody's.
    if (run?.ending !== 'stopped' || !gates.some(blocks))
      for (const gate of gates)
        session.judge(task, gate.name, gate.question ? omitted(gate.name, 'It waits for a person') : gate);
    return gates;
  }

  /** Readies the next attempt, or throws if there is to be none. */
  async regroup(gates: readonly Gate[], run: UnitRun | undefined): Promise<void> {
    const { session, person } = this.#crew;
    const job = this.#job;
    if (run?.ending === 'stopped') {
      requireHeadroom(session);
      throw new Halt('exhausted', `${job.task.task} has spent its share of what was left of --max-budget.`);
    }
    const question = gates.find((gate) => gate.question)?.question ?? askedIn(run);
    if (question) {
      await job.saveQuestion?.(question);
      const answer = await person.consult(job.task, question, job.answerWith);
      await job.saveAnswer?.(answer);
      this.#answers.push(`You asked:\n${asData(clip(question, 4_000))}\nThe user answered: ${answer}`);
      return;
    }
    const faults = faultsOf(gates);
    await job.sendBack?.(faults);
    if (run) await this.#countFailure(run, faults);
    this.#faults = [faults || this.#faults, run && wasRefused(run) && run.problem].filter(Boolean).join('\n');
    session.move(job.task, 'retrying', run?.ending === 'error' ? run.problem : this.#faults);
  }

  async #countFailure(run: UnitRun, faults: string): Promise<void> {
    const { session, runtime } = this.#crew;
    const { task, once } = this.#job;
    if (run.ending === 'finished' && !wasRefused(run)) {
      run.recordTrial(false);
      this.#failures++;
    }
    const mark = `${faults}\n${await this.#job.progress?.()}`;
    const failed = this.#marks.push(mark);
    const isStuck = failed >= MOST_ALIKE && this.#marks.slice(-MOST_ALIKE).every((each) => each === mark);
    if (!isStuck && !once && failed < MOST_FAILURES) return;

    const end = (outcome: Halt['outcome'], why: string): Halt =>
      session.halt(task, new Halt(outcome, [`${task.task} ${why}`, run.problem, faults].filter(Boolean).join('\n')));
    if (run.ending === 'error') throw end('failed', `ended in an error of ${runtime.id}.`);
    if (wasRefused(run)) throw end('blocked', `needs more than --permissions ${session.settings.permissions} allows.`);
    if (once) throw end('failed', 'is not done.');
    throw end('stuck', isStuck ? `ran ${MOST_ALIKE} times with no progress.` : `failed its gates ${failed} times.`);
  }
}

/** Runs units until the job's gates pass. The caller marks the task as done, once it has recorded the work. */
export async function carryOut(crew: Crew, job: Job): Promise<void> {
  const attempts = new Attempts(crew, job);
  for (let run = job.mayBeDone ? undefined : await attempts.start(); ; run = await attempts.start()) {
    const gates = await attempts.judge(run);
    if (isAccepted(job, gates, run)) return isChecked(gates) ? run?.recordTrial(true) : undefined;
    await attempts.regroup(gates, run);
  }
}
