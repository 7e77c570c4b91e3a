import type { Span } from './edits.ts';
import { indentOf } from './lines.ts';
import { type Heading, type Line, listItem, Markdown } from './markdown.ts';
import { readRow } from './tables.ts';

export interface Decision {
  id: string;
  /** Other ids for the same decision: `### D-12-01 (D-X2-01)`. */
  aliases: string[];
  text: string;
  category: string;
  tags: string[];
  trackable: boolean;
  line: number;
}

/** `D-01`, `D-01a`, `D-01.1`, `D3-01`, `D-12.5-01`, `D-X1-01`, `D-12-DB-01`, `DEC-4`, `D7`. */
const ID = String.raw`(?:D(?:EC)?\d*(?:[-‐‑–][A-Z]*\d*(?:\.\d+)*)*[-‐‑–][A-Z]*\d+|D\d+)(?:\.\d+)*[a-z]?(?![A-Za-z\d'’])`;
const DEFINITION = new RegExp(`^(?:[^\\w\\s*\`[(~"|]+\\s*)?(\\*\\*|__|\`|\\[)?(${ID})(.*)$`, 's');
const UNTRACKED_TAGS = new Set(['informational', 'folded', 'deferred']);
const DISCRETION =
  /^(?:the )?(?:claude|agent|ai|model|assistant|codex|gemini|planner|executor|implementer|builder)s? discretion\b|^discretion(?:ary)?$/;

const isDiscretion = (title: string): boolean =>
  DISCRETION.test(
    title
      .toLowerCase()
      .replace(/['’‘`´ʼ"“”*_]/g, '')
      .replace(/[^a-z]+/g, ' ')
      .trim(),
  );

interface Definition {
  id: string;
  aliases: string[];
  tags: string[];
  text: string;
}

/** Reads text that starts with an id. `D-03 is why…` only cites one: a definition sets its id apart. */
function readDefinition(content: string, setApart: boolean): Definition | undefined {
  const [, emphasis, id, after = ''] = DEFINITION.exec(content) ?? [];
  if (!id) return undefined;
  const definition: Definition = { id: id.replace(/[‐‑–]/g, '-'), aliases: [], tags: [], text: '' };
  let rest = emphasis ? after.replace(emphasis === '[' ? ']' : emphasis, '') : after;
  let delimited = setApart || emphasis !== undefined;
  for (;;) {
    const match = /^\s*(?:\[([^\]]*)\](?!\()|\(([^)]*)\)|([:：—–.]|-+(?=\s))|(?:[\u2600-\u27bf]|\ud83d.)\ufe0f?)/.exec(
      rest,
    );
    if (!match) break;
    const [whole, bracketed, parenthesised, delimiter] = match;
    const words = (bracketed ?? parenthesised)?.split(/[,，]/).map((word) => word.trim()) ?? [];
    const isAlias = words.length > 0 && words.every((word) => new RegExp(`^${ID}$`).test(word));
    const isTag = words.some((word) => UNTRACKED_TAGS.has(word.toLowerCase()));
    const beforeText = /^\s*[:：—–-]/.test(rest.slice(whole.length));
    if (isAlias) definition.aliases.push(...words);
    else if (isTag || (bracketed && beforeText)) definition.tags.push(...words.map((word) => word.toLowerCase()));
    else if (words.length && !beforeText) break;
    delimited ||= delimiter !== undefined;
    rest = rest.slice(whole.length);
    if (delimiter && !/^\s*\[/.test(rest)) break;
  }
  return delimited ? { ...definition, text: rest.trim() } : undefined;
}

/** The decisions that a CONTEXT.md defines, and the lines outside any block that look like more. */
export function readDecisions(text: string): { decisions: Decision[]; strayLines: number[] } {
  const markdown = new Markdown(text);
  const blocks = markdown.elements('decisions');
  const headings = new Map(markdown.headings.map((heading) => [heading.line, heading]));
  const decisions = blocks.flatMap((block) => readBlock(markdown, headings, block.inner));
  const strays = blocks.length ? [] : readBlock(markdown, headings, { start: 0, end: text.length });
  return { decisions, strayLines: strays.map((decision) => decision.line) };
}

function readBlock(markdown: Markdown, headings: Map<Line, Heading>, block: Span): Decision[] {
  const decisions: Decision[] = [];
  const byId = new Map<string, Decision[]>();
  const rows: Decision[] = [];
  let trail: { level: number; title: string }[] = [];
  let open: { decision: Decision; indent: number; underHeading: boolean } | undefined;

  const define = (definition: Definition, line: Line): Decision => {
    const untracked =
      definition.tags.some((tag) => UNTRACKED_TAGS.has(tag)) || trail.some((h) => isDiscretion(h.title));
    const category = trail.findLast((heading) => heading.level >= 3 && heading.level <= 6)?.title ?? '';
    return { ...definition, category, trackable: !untracked, line: line.number };
  };

  for (const line of markdown.linesIn(block)) {
    const prose = line.prose.slice(Math.max(0, block.start - line.start), block.end - line.start);
    const heading = headings.get(line);
    const item = listItem({ ...line, prose: prose.replace(/^\s*>\s?/, '') });
    const content = heading?.title ?? item?.text ?? prose.trim();
    const boldLabel = /^\*\*([^*]+)\*\*:?$/.exec(prose.trim())?.[1];
    const followsText = Boolean(markdown.lines[line.number - 2]?.prose.trim());
    const startsParagraph =
      !followsText || item !== undefined || heading !== undefined || /^\S+[:：]|^\*\*[^*]*[:：]/.test(content);
    const definition = startsParagraph ? readDefinition(content, heading !== undefined) : undefined;
    const isNew = definition && !byId.get(definition.id)?.some((known) => known.text === definition.text);
    // Under a decision's own heading or bullet, an id in bold with no colon or dash after it is a citation.
    const cites =
      !heading &&
      open &&
      (open.underHeading || indentOf(prose) > open.indent) &&
      !/^\W{0,20}\S{1,80}(?: \[[^\]]*\])?\*{0,4}\s*[:：—–]|^\W*D\S+[:：]/.test(content);

    if (heading) trail = trail.filter((outer) => outer.level < heading.level);
    if (definition && !cites) {
      open = { decision: define(definition, line), indent: indentOf(prose), underHeading: heading !== undefined };
      if (isNew) {
        decisions.push(open.decision);
        byId.set(definition.id, [...(byId.get(definition.id) ?? []), open.decision]);
      }
    } else if (heading || (boldLabel && !open?.underHeading && isDiscretion(boldLabel))) {
      trail.push({ level: heading?.level ?? 7, title: heading?.title ?? boldLabel ?? '' });
      open = undefined;
    } else if (open?.underHeading || (open && content && !item && indentOf(prose) > open.indent)) {
      if (content) open.decision.text += open.decision.text ? ` ${content}` : content;
    } else {
      if (boldLabel) trail = trail.filter((outer) => outer.level < 7);
      if (!(item && open && indentOf(prose) > open.indent)) open = undefined;
      const [first, ...others] = readRow(line)?.cells ?? [];
      const row = first && readDefinition(first.text, true);
      if (row && !row.text) rows.push(define({ ...row, text: others.map((cell) => cell.text).join(' ') }, line));
    }
  }
  // Beside other definitions, a table lists an earlier phase's ids. Alone, it is how this phase defines its own.
  return decisions.length ? decisions : rows;
}
