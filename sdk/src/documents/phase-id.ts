import { DIGITS, isAt, LETTERS, skip } from './scanning.ts';

/** `3`, `12A`, `2.1.3`, `CORE-02R`, or a custom label with no number at all. */
export interface PhaseId {
  /** As it was written. */
  text: string;
  /** Upper case, without the final hyphen. For a custom label, the whole label. */
  prefix: string;
  number: number | null;
  letter: string;
  decimals: number[];
}

/** A regex source for a numbered id, with no capturing group. */
export const PHASE_ID = String.raw`(?:[A-Za-z][A-Za-z\d]*-){0,12}?\d+[A-Za-z]?(?:\.\d+)*`;

/** Where the numbered id that starts at an offset ends: what `PHASE_ID` matches there. The offset itself if none does. */
export function phaseIdEnd(text: string, start: number): number {
  let at = start;
  while (isAt(text, at, LETTERS)) {
    at = skip(text, at, LETTERS + DIGITS);
    if (text[at++] !== '-') return start;
  }
  let end = skip(text, at, DIGITS);
  if (end === at) return start;
  if (isAt(text, end, LETTERS)) end++;
  while (text[end] === '.' && isAt(text, end + 1, DIGITS)) end = skip(text, end + 1, DIGITS);
  return end;
}

/** The parts of text that `phaseIdEnd` has accepted whole. */
function numberedPhaseId(text: string): PhaseId {
  const upper = text.toUpperCase();
  const start = upper.lastIndexOf('-') + 1;
  const digits = skip(upper, start, DIGITS);
  const dot = upper.indexOf('.');
  return {
    text,
    prefix: start ? upper.slice(0, start - 1) : '',
    number: Number(upper.slice(start, digits)),
    letter: upper.slice(digits, dot < 0 ? undefined : dot),
    decimals:
      dot < 0
        ? []
        : upper
            .slice(dot + 1)
            .split('.')
            .map(Number),
  };
}

export function parsePhaseId(written: string): PhaseId | undefined {
  const trimmed = written.trim();
  const lead = trimmed.slice(0, 6).toLowerCase();
  const text = lead === 'phase ' || lead === 'phase-' ? trimmed.slice(6).trim() : trimmed;
  if (!text) return undefined;
  if (phaseIdEnd(text, 0) === text.length) return numberedPhaseId(text);
  const isLabel = /^[A-Za-z][\w-]*$/.test(text);
  return isLabel ? { text, prefix: text.toUpperCase(), number: null, letter: '', decimals: [] } : undefined;
}

/** Splits `CORE-03-cache` into its id and slug. A name with no number is a label up to its first hyphen. */
export function parsePhaseFolder(name: string): { id: PhaseId; slug: string } | undefined {
  const numbered = phaseIdEnd(name, 0);
  const isNumbered = numbered > 0 && (numbered === name.length || isAt(name, numbered, '-_ '));
  const end = isNumbered ? numbered : (/^[A-Z][A-Z\d_]*(?=-|$)/.exec(name)?.[0].length ?? 0);
  const id = parsePhaseId(name.slice(0, end));
  return id && { id, slug: name.slice(end + 1) };
}

/** The form in file names: `03`, `02.1`, `12A`. It has no prefix. */
export function paddedPhase({ text, number, letter, decimals }: PhaseId): string {
  if (number === null) return text;
  return `${number < 10 ? '0' : ''}${number}${letter}${decimals.length ? `.${decimals.join('.')}` : ''}`;
}

/** Equal for ids that differ only in padding, letter case or prefix. */
export const phaseKey = (id: PhaseId): string => (id.number === null ? id.prefix : paddedPhase(id));

/** Two prefixes must agree, but an id without one fits any. */
export const samePhase = (a: PhaseId, b: PhaseId): boolean =>
  phaseKey(a) === phaseKey(b) && (!a.prefix || !b.prefix || a.prefix === b.prefix);

/** The candidates that an id can mean. If it has a prefix, those with that prefix shut out the rest. */
export function matchPhase<T extends { id: PhaseId }>(id: PhaseId, candidates: readonly T[]): T[] {
  const fitting = candidates.filter((candidate) => candidate.id.number === id.number && samePhase(candidate.id, id));
  const exact = id.prefix ? fitting.filter((candidate) => candidate.id.prefix === id.prefix) : [];
  return exact.length ? exact : fitting;
}

/** 12, 12.1, 12.10, 12A, 13, then labels. */
export function comparePhases(a: PhaseId, b: PhaseId): number {
  if (a.number !== b.number) return (a.number ?? Infinity) - (b.number ?? Infinity);
  if (a.letter !== b.letter) return a.letter < b.letter ? -1 : 1;
  for (let i = 0; i < Math.max(a.decimals.length, b.decimals.length); i++) {
    const difference = (a.decimals[i] ?? -1) - (b.decimals[i] ?? -1);
    if (difference) return difference;
  }
  return Number(a.prefix > b.prefix) - Number(a.prefix < b.prefix);
}

export const isBacklog = (id: PhaseId): boolean => id.number === 999 && id.decimals.length > 0;

/** Items under their `phaseKey`, so that a look-up does not scan them all. */
export function byPhase<T extends { id: PhaseId }>(items: readonly T[]): Map<string, T[]> {
  const index = new Map<string, T[]>();
  for (const item of items) {
    const key = phaseKey(item.id);
    const others = index.get(key);
    if (others) others.push(item);
    else index.set(key, [item]);
  }
  return index;
}
