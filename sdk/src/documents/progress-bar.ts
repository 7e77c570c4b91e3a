/** `[███████░░░]`. Only 100% fills the bar. */
export function barCells(percent: number, width: number): string {
  const filled = Math.min(percent < 100 ? width - 1 : width, Math.round((percent * width) / 100));
  return `[${'█'.repeat(filled).padEnd(width, '░')}]`;
}

/** `[███████░░░] 67%`. */
export const progressBar = (percent: number): string => `${barCells(percent, 10)} ${percent}%`;

const BAR_AND_PERCENT = /^(?:\[[█▓▒░■□#=>.·\s-]*\]|[█▓▒░■□]+)?\s*(?:(\d+(?:\.\d+)?)\s*%)?/;

/** The percentage that a Progress field states, if it states one. */
export function statedPercent(value: string): number | undefined {
  const written = BAR_AND_PERCENT.exec(value)?.[1] ?? /(?<!\d)(\d+(?:\.\d+)?)\s*%/.exec(value)?.[1];
  return written === undefined ? undefined : Math.round(Number(written));
}

/** A Progress field's value at a new percentage. Words after the bar are the user's, and stay, as does an ASCII style. */
export function withPercentage(value: string, percent: number, asciiOnly: boolean): string {
  if (statedPercent(value) === percent) return value;
  const [whole = '', stated] = BAR_AND_PERCENT.exec(value) ?? [];
  if (stated === undefined && statedPercent(value) !== undefined)
    return value.replace(/(?<!\d)\d+(?:\.\d+)?(?=\s*%)/, `${percent}`);
  const ascii = asciiOnly || /^\[[#=>.\s-]+\]/.test(whole);
  const bar = ascii ? progressBar(percent).replaceAll('█', '#').replaceAll('░', '-') : progressBar(percent);
  return `${bar} ${value.slice(whole.length).trimStart()}`.trimEnd();
}
