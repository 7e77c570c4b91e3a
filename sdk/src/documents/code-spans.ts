import type { Span } from './edits.ts';
import { skip } from './scanning.ts';

interface Run extends Span {
  /** The next run of as many backticks. */
  partner?: Run;
}

function backtickRuns(text: string): Run[] {
  const runs: Run[] = [];
  const lastOfLength = new Map<number, Run>();
  for (let start = text.indexOf('`'); start >= 0; ) {
    const run = { start, end: skip(text, start, '`') };
    const earlier = lastOfLength.get(run.end - start);
    if (earlier) earlier.partner = run;
    lastOfLength.set(run.end - start, run);
    runs.push(run);
    start = text.indexOf('`', run.end);
  }
  return runs;
}

/**
 * Tells whether a column of a line lies between a pair of backticks. Columns must be asked for in order, so that
 * the line is passed over once. A backtick before `from`, where a comment ended, opens nothing.
 */
export function codeSpanTest(text: string): (column: number, from?: number) => boolean {
  if (!text.includes('`')) return () => false;
  const runs = backtickRuns(text);
  let next = 0;
  let spanEnd = 0;
  return (column, from = 0) => {
    for (let run = runs[next]; run && run.start <= column; run = runs[++next])
      if (run.partner && run.start >= Math.max(spanEnd, from)) spanEnd = run.partner.end;
    return column < spanEnd;
  };
}
