import { critiqueText, readConcerns } from '../../documents/critique.ts';
import type { Critique } from '../../documents/plan-reviews.ts';
import { redactSecrets, secretLines } from '../../documents/redaction.ts';
import type { Task } from '../../engine/ledger/entry.ts';
import { GsdError, toGsdError } from '../../errors.ts';
import { Halt } from '../halt.ts';
import type { Session } from '../session.ts';
import { runUnit, type Worker } from '../unit.ts';
import type { Seat } from './panel.ts';

const REPLY_CHARACTERS = 40_000;
const ATTEMPTS = 2;
const UNGRADED = 'The reply has no Concerns section in which every item is graded.';
const REMINDER = `\n\nAn earlier reply could not be counted. ${UNGRADED} Keep to the form above.`;

/** A reviewer can read any file, and its words are committed. Only lines that hold a secret are touched. */
function withoutSecrets(text: string): string {
  const holding = new Set(secretLines(text));
  const keyless = text.includes('PRIVATE KEY-----') ? redactSecrets(text).text : undefined;
  return (
    keyless ??
    text
      .split('\n')
      .map((line, index) => (holding.has(index + 1) ? redactSecrets(line).text : line))
      .join('\n')
  );
}

/** Fills `critique` in as it goes, so that a first reply is not lost to a failure of the second attempt. */
async function ask(
  session: Session,
  worker: Worker,
  unit: { task: Task; prompt: string; model?: string },
  critique: Critique,
): Promise<void> {
  const { task, prompt } = unit;
  for (let attempt = 1; attempt <= ATTEMPTS && !critique.concerns; attempt++) {
    if (attempt > 1) session.move(task, 'retrying', UNGRADED);
    const run = await runUnit(session, worker, { ...unit, attempt, prompt: attempt > 1 ? prompt + REMINDER : prompt });
    const whole = withoutSecrets(critiqueText(session.safe(run.reply, Infinity)));
    critique.model = run.model && session.safe(run.model, 100);
    critique.text = session.safe(whole, REPLY_CHARACTERS) || critique.text;
    if (run.ending === 'stopped') session.brakes.check();
    // A reviewer that was refused a write may still have given its review.
    if (run.ending !== 'finished' && run.ending !== 'denied') throw new Halt('failed', run.problem);
    critique.concerns = readConcerns(whole);
    const verdict = critique.concerns ? 'passed' : 'failed';
    session.judge(task, 'graded', { verdict, message: UNGRADED });
    run.recordTrial(verdict === 'passed');
  }
  if (!critique.concerns) throw new Halt('failed', UNGRADED);
}

export const critiqueTask = (phase: string, { reviewer }: Seat): Task => ({
  task: `critique ${phase} by ${reviewer}`,
  kind: 'critique',
  phase,
});

/** One reviewer's critique. Whatever goes wrong is its `problem`, and leaves the others alone. */
export async function hear(session: Session, seat: Seat, task: Task, prompt: string): Promise<Critique> {
  const { reviewer, worker, model } = seat;
  const critique: Critique = { reviewer, model: null, text: '', concerns: undefined, problem: '' };
  try {
    if (worker instanceof GsdError) throw worker;
    await ask(session, worker, { task, prompt, model }, critique);
    session.move(task, 'done');
  } catch (error) {
    const halt = error instanceof Halt ? error : new Halt('failed', toGsdError(error).message);
    critique.problem = withoutSecrets(session.safe(session.halt(task, halt).message, 600));
  }
  return critique;
}
