/** What a roadmap says of a phase apart from its box: it is finished, or it will not be done here. */
export type PhaseMark = 'done' | 'set_aside';

const DONE = ['complete', 'completed', 'done', 'shipped'];
const SET_ASIDE = ['deferred', 'superseded', 'merged', 'folded', 'cancelled', 'canceled', 'dropped', 'skipped'];

function markOf(word: string | undefined): PhaseMark | undefined {
  if (SET_ASIDE.includes(word ?? '')) return 'set_aside';
  return DONE.includes(word ?? '') ? 'done' : undefined;
}

/** A remark is the word alone or with a date, target or reason. `(complete rewrite)` is part of a name. */
const REMARK = /(?:\(|\*\*)\W{0,20}([a-z]+)(?=\s*(?:$|[)*:,;—–✅\d]|- |(?:into|by|to|in|on|until) ))/g;

/** The mark in a phase's heading: a tick, a line through it, or a remark such as `(MERGED INTO Phase 4)`. */
export function headingMark(title: string): PhaseMark | undefined {
  if (title.startsWith('~~')) return 'set_aside';
  const remarks = title.includes('(') || title.includes('**') ? [...title.toLowerCase().matchAll(REMARK)] : [];
  const remarked = remarks.map(([, word]) => markOf(word)).find(Boolean);
  return remarked ?? (['✅', '✓', '✔'].some((tick) => title.includes(tick)) ? 'done' : undefined);
}

/** The mark in a progress table's Status cell. */
export function statusMark(cell: string): PhaseMark | undefined {
  return markOf(/[a-z]+/.exec(cell.toLowerCase())?.[0]) ?? (cell.trim() === '✅' ? 'done' : undefined);
}

/** A quick test that spares reading the tables: false only if nothing in the text can set a phase aside. */
export function maySetAside(text: string): boolean {
  const lower = text.toLowerCase();
  return SET_ASIDE.some((word) => lower.includes(word));
}
