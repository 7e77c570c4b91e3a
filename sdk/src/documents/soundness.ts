import { GsdError } from '../errors.ts';
import { checkJsonDepth, occursOver } from './json.ts';
import { lineEnding } from './lines.ts';
import { checkConflict, checkFrontmatter, checkNesting } from './markdown-limits.ts';

// Every planning file passes through here, so this only searches for signs. What confirms them is loaded on need.

/** A line costs memory whatever its length, so the size limit alone would not bound that. */
const MAX_LINES = 200_000;

/** The text that frontmatter could be in. It may take in some of the body. */
function headOf(text: string): string | undefined {
  if (!text.trimStart().startsWith('---')) return undefined;
  const end = text.indexOf(text.includes('\r') ? '\n---\r' : '\n---\n', text.indexOf('---'));
  return end < 0 ? text : text.slice(0, end);
}

/** YAML cannot pass its limits without aliases, great length, or many brackets or levels of indentation. */
const mayPassYamlLimits = (head: string): boolean =>
  head.length > 50_000 ||
  (head.includes('&') && head.includes('*')) ||
  occursOver(head, '[', 12) ||
  occursOver(head, '{', 12) ||
  head.includes('            ') ||
  head.includes('- - ');

const mayNestDeeply = (text: string): boolean =>
  text.includes(' '.repeat(100)) ||
  text.includes('\t'.repeat(50)) ||
  text.includes('>>>>') ||
  text.includes('> > > ') ||
  text.includes('- - - ') ||
  occursOver(text, '<details', 100);

/** Refuses a planning file that no reader could be trusted with, and so no writer either. */
export function checkSoundness(path: string, text: string): void {
  if (path.endsWith('.json')) checkJsonDepth(text);
  if (!path.endsWith('.md')) return;
  if (text.length > MAX_LINES && occursOver(text, lineEnding(text), MAX_LINES))
    throw new GsdError('limit_exceeded', `it has over ${MAX_LINES} lines. Split it.`);
  if (text.includes('<<<<<<< ')) checkConflict(text);
  const head = headOf(text);
  if (head !== undefined) {
    const opening = head.trimStart().slice(3, 24).split('\n', 1)[0]?.trim();
    if (opening && /^(?:js|javascript|coffee(?:script)?|cson|json|toml|ya?ml)(?:\r|$)/i.test(opening)) {
      throw new GsdError(
        'document_invalid',
        `the frontmatter opens with ---${opening.split('\r', 1)[0]}, which is never run or read. Write it as YAML, between plain --- lines.`,
      );
    }
    if (mayPassYamlLimits(head)) checkFrontmatter(text);
  }
  if (mayNestDeeply(text)) checkNesting(text);
}
