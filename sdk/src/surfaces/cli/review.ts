import { GsdError } from '../../errors.ts';
import { openProject } from '../../project/open.ts';
import { oneOf, optional, phase, text, toggle } from '../../query/input.ts';
import { reviewerFlags } from '../../query/reviewer-flags.ts';
import { startInBackground } from '../../run/review/background.ts';
import { carryOutReview, orderReview } from '../../run/review/review.ts';
import { parseDuration } from '../../run/settings.ts';
import { asJson } from './output.ts';
import { EXIT_CODES } from './runner.ts';
import { attend, OUTPUTS } from './runner-attendant.ts';
import { resultText } from './runner-text.ts';
import { verbInput } from './verb-input.ts';
import type { VerbCall } from './verbs.ts';

export async function reviewVerb(call: VerbCall): Promise<number> {
  const input = verbInput(call, {
    name: 'review',
    summary: "Has other models critique a phase's plans, with permission only to read, and commits REVIEWS.md.",
    input: {
      phase: phase(),
      ...reviewerFlags(),
      again: toggle("The next cycle of a series: show reviewers the last one's high concerns, and compare the counts"),
      background: toggle('Return once it has started; plan-review.status has the result'),
      timeout: optional(text('Stop the reviewers that have not answered by then; 15m by default')),
      output: optional(oneOf(OUTPUTS, 'Live progress (the default), one result, or an event on each line')),
    },
    positional: ['phase'],
  });
  if (!input) return 0;
  const { output = 'text', timeout = '15m' } = input;
  const timeoutMs = parseDuration(timeout, '--timeout');
  if (!timeoutMs) throw new GsdError('usage', '--timeout is 0. Give a time such as 20m.');
  const order = orderReview(openProject(call.host, call.flags.workstream), input, timeoutMs);
  if (input.background) {
    const reviewers = order.seats.map(({ reviewer }) => reviewer);
    const { run, pid } = await startInBackground(order);
    const told = `Asked ${reviewers.join(', ')}, in run ${run} (process ${pid}). The query plan-review.status has the result.`;
    call.stdout(`${output === 'text' ? told : JSON.stringify({ run, pid, reviewers })}\n`);
    return 0;
  }
  const attendance = attend(call, output);
  const result = await carryOutReview(order, attendance.attendant, attendance.watch).finally(attendance.leave);
  if (output === 'json') call.stdout(`${asJson(result)}\n`);
  if (output === 'text') call.stdout(resultText(result));
  return EXIT_CODES[result.outcome];
}
