import type { Asked, Task } from '../engine/ledger/entry.ts';
import { Halt } from './halt.ts';
import type { Session } from './session.ts';

/** `routine` steps are approved only under manual control. */
export type Weight = 'routine' | 'important';

export const isYes = (answer: string): boolean => /^y(?:es)?$/i.test(answer.trim());

/** The questions that a run puts to whoever attends it, one at a time. */
export class Person {
  readonly #session: Session;
  #count = 0;
  #refusal: Halt | undefined;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(session: Session) {
    this.#session = session;
  }

  /** Runs `talk` once the questions before it are settled. After a refusal, nothing more is asked. */
  #inTurn<T>(talk: () => Promise<T>): Promise<T> {
    const settled = this.#turn.then(() => (this.#refusal ? Promise.reject(this.#refusal) : talk()));
    this.#turn = settled.catch(() => undefined);
    return settled;
  }

  async #ask(task: Task, wants: Asked['wants'], text: string): Promise<string | undefined> {
    const session = this.#session;
    session.brakes.check();
    const question: Asked = { type: 'question', id: `q${++this.#count}`, wants, task: task.task, text };
    session.move(task, 'paused', wants === 'approval' ? 'Waiting for approval' : 'Waiting for an answer');
    session.emit(question);
    if (session.settings.control === 'autonomous') return undefined;
    const answer = await session.attendant.answer(question, session.brakes.stopping);
    session.brakes.check();
    if (answer !== undefined) session.emit({ type: 'answer', id: question.id, text: answer });
    return answer;
  }

  /** Returns if the step may go ahead. */
  async approve(task: Task, weight: Weight, text: string): Promise<void> {
    const session = this.#session;
    const { control } = session.settings;
    if (control === 'autonomous' || (control === 'assisted' && weight === 'routine')) return;
    await this.#inTurn(async () => {
      const answer = await this.#ask(task, 'approval', text);
      if (answer === undefined) {
        const advice = 'Nobody is there to approve it. Run this in a terminal, or with --control autonomous.';
        throw new Halt('blocked', `${text}\n${advice}`);
      }
      if (isYes(answer)) return;
      this.#refusal = session.halt(task, new Halt('cancelled', `Declined: ${text}`));
      throw this.#refusal;
    });
  }

  /** A checkpoint. With no answer the run ends, and `next` says how to give one later. */
  async consult(task: Task, text: string, next?: string): Promise<string> {
    const answer = await this.#inTurn(() => this.#ask(task, 'checkpoint', text));
    if (answer?.trim()) return answer.trim();
    throw this.#session.halt(task, new Halt('blocked', `${task.task} needs a person.\n${text}`, next));
  }
}
