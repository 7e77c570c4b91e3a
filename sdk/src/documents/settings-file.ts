import { parse, TomlError } from 'smol-toml';
import { syntaxProblem } from './json-patch.ts';

export const isTomlFile = (file: string): boolean => file.endsWith('.toml');

/** A runtime's settings file as JSON, in which to look for an entry. JSON comes back as it is, with its comments. */
export function settingsAsJson(file: string, text: string): { json: string } | { problem: string } {
  if (!/[^ \t\r\n]/.test(text)) return { json: '{}' };
  if (!isTomlFile(file)) {
    const problem = syntaxProblem(text, true);
    return problem ? { problem } : { json: text };
  }
  try {
    const values = parse(text, { integersAsBigInt: 'asNeeded' });
    return { json: JSON.stringify(values, (_, value) => (typeof value === 'bigint' ? String(value) : value)) };
  } catch (error) {
    if (error instanceof TomlError) return { problem: `line ${error.line}: not valid TOML` };
    throw error;
  }
}
