import { itemText, Markdown } from './markdown.ts';
import { oneLine } from './safe-text.ts';

export const SEVERITIES = ['high', 'medium', 'low'] as const;
export type Severity = (typeof SEVERITIES)[number];

export interface Concern {
  severity: Severity;
  text: string;
}

const WORDS: Record<string, Severity> = {
  critical: 'high',
  blocker: 'high',
  high: 'high',
  medium: 'medium',
  low: 'low',
};
/** A grade is set off from what follows, which tells it from the first word of "High-level design is missing". */
const GRADE =
  /^(?:[#* ]{0,9}\d+[.)] )?[^\p{L}\p{N}]{0,9}(?:severity[\s:*]{1,5})?(critical|blocker|high|medium|low)(?: (?:severity|priority|concerns))?(?:[*_`\])]+[\s:—–-]*|\s?:[\s*]*|\s[—–-]\s|$)/iu;
/** Capitals set it off too. */
const SHOUTED_GRADE = /^[*_]{0,2}(CRITICAL|BLOCKER|HIGH|MEDIUM|LOW) /;
const NOTHING = /^[\s*_(]*(?:none|nothing|no (?:\w+ )?concerns)(?: (?:found|remain|remaining|identified))?[\s*_).]*$/i;

function graded(text: string): Concern | undefined {
  const [grade, word = ''] = GRADE.exec(text) ?? SHOUTED_GRADE.exec(text) ?? [];
  const severity = WORDS[word.toLowerCase()];
  return grade && severity ? { severity, text: text.slice(grade.length).trim() } : undefined;
}

/** A reply without the thinking that local models put first, or a fence around the whole of it. */
export function critiqueText(reply: string): string {
  const answer = reply.replace(/^\s*<think>[\s\S]*?<\/think>/, '').trim();
  return /^(`{3,})(?:markdown|md)?\r?\n([\s\S]*)\n\1$/.exec(answer)?.[2]?.trim() ?? answer;
}

/**
 * The concerns of a reviewer's reply. Undefined unless it has a Concerns section in which every item is graded, or
 * which says that there are none: a reply that cannot be counted must never count as an approval.
 */
export function readConcerns(text: string): Concern[] | undefined {
  const markdown = new Markdown(text);
  const sections = markdown.headings.filter(({ title }) => /^[\d.*\s]*concerns[:*\s]*$/i.test(title));
  const concerns: Concern[] = [];
  let saysNone = false;
  let saysMore = false;
  for (const heading of sections) {
    const span = markdown.section(heading);
    const lines = markdown.linesIn(span);
    const starts = new Map(markdown.listItems(span).map((item) => [item.lines[0], item]));
    const nested = new Set([...starts.values()].flatMap((item) => item.lines.slice(1)));
    /** The grade of a subheading such as `### High`. */
    let shared: Severity | undefined;
    for (const line of lines.filter((each) => each !== heading.line && !nested.has(each) && each.prose.trim())) {
      const item = starts.get(line);
      const written = oneLine(item ? itemText(item) : line.prose);
      const own = graded(written);
      if (NOTHING.test(own?.text ?? written)) saysNone = true;
      else if (own?.text) concerns.push(own);
      else if (own) shared = own.severity;
      else if (item && shared) concerns.push({ severity: shared, text: written });
      else if (item || shared || /^[#|]/.test(written)) return undefined;
      else saysMore = true;
    }
  }
  return concerns.length || (saysNone && !saysMore) ? concerns : undefined;
}
