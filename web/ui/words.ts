/** `needs_review` as `Needs review`. */
export const inWords = (name: string): string =>
  name.replace(/[_-]/g, ' ').replace(/^./, (first) => first.toUpperCase());

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** Whether a text has every word of a filter, in any letter case. */
export const matches = (text: string, filter: string): boolean =>
  filter
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.toLowerCase().includes(word));

export const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

export const dollars = (amount: number): string => `$${amount.toFixed(amount > 0 && amount < 0.01 ? 4 : 2)}`;

export const compact = (count: number): string =>
  count.toLocaleString('en', { notation: 'compact', maximumFractionDigits: 1 });

export function duration(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  if (seconds < 60) return `${seconds} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** In the reader's time zone. Text that is no date stays as it is. */
function formatted(written: string, format: Intl.DateTimeFormatOptions): string {
  const date = new Date(written);
  return Number.isNaN(date.getTime()) ? written : date.toLocaleString(undefined, format);
}

export const dayOf = (iso: string): string => formatted(iso, { dateStyle: 'medium' });
export const timeOf = (iso: string): string => formatted(iso, { timeStyle: 'short' });
