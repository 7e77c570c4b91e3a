import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { applyEdits, modify } from 'jsonc-parser';

/** Values that a CLI takes only from a JSON file in the home, each under its path of keys. */
export interface BorrowedSettings {
  file: string;
  values: [keys: string[], value: unknown][];
}

/** Revises a file, and returns a function that puts back the bytes it had, or removes it. */
function borrow(file: string, revise: (text: string | undefined) => string): () => void {
  const original = existsSync(file) ? readFileSync(file) : undefined;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, revise(original?.toString()));
  return () => (original ? writeFileSync(file, original) : rmSync(file, { force: true }));
}

export const borrowSettings = ({ file, values }: BorrowedSettings): (() => void) =>
  borrow(file, (old = '{}') =>
    values.reduce((text, [keys, value]) => applyEdits(text, modify(text, keys, value, {})), old),
  );

/** The lines go first, where they belong to no table. */
export const borrowToml = ({ file, lines }: { file: string; lines: string[] }): (() => void) =>
  borrow(file, (old = '') => `${lines.join('\n')}\n${old}`);
