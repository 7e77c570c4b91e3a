import type { GateOutcome } from '../engine/gates/verdict.ts';

// What the runner takes from a model's last message. None of it can make work count as done.

/** The question with which a unit stopped, in the form that the runner asks for or an agent's own. */
export function questionIn(reply: string): string | undefined {
  const asked = /^[*_#> ]*QUESTION[*_]*:[*_]*/m.exec(reply);
  const question = asked && reply.slice(asked.index + asked[0].length).trim();
  if (asked) return question && !/^none\W*$/i.test(question) ? question : undefined;
  return /^#+ *[A-Z -]+ BLOCKED\b/m.test(reply) ? reply.trim() : undefined;
}

export const VERDICT_RULE =
  'End with one line: `Verdict: passed`, `Verdict: failed`, or, if you could not judge, `Verdict: omitted` and the reason.';

/** A reviewer's verdict. A reply that states none has omitted it without a reason. */
export function verdictIn(reply: string): GateOutcome {
  const lines = [...reply.matchAll(/^[*_#>` ]*verdict[*_]*:[*_` ]*(passed|failed|omitted)\b(.*)$/gim)];
  const [, word = '', rest = ''] = lines.at(-1) ?? [];
  const stated = word.toLowerCase();
  if (stated === 'failed' || /^#+ *ISSUES FOUND\b/m.test(reply)) return { verdict: 'failed', message: reply };
  if (stated ? stated === 'passed' : /^#+ *VERIFICATION PASSED\b/m.test(reply))
    return { verdict: 'passed', message: reply };
  const reason = /[\p{L}\p{N}].*/u.exec(rest)?.[0];
  return { verdict: 'omitted', reason, message: reply };
}
