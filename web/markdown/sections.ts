import { indentOf } from '../../sdk/src/documents/lines.ts';
import type { Markdown } from '../../sdk/src/documents/markdown.ts';

/** Markdown between tags, without the indentation that the tags gave it. */
export interface Prose {
  line: number;
  text: string;
}

/** A plan's `<task>…</task>` and its like. The name and attributes are only ever shown as text. */
export interface Section {
  line: number;
  name: string;
  attributes: string;
  parts: Part[];
}

export type Part = Prose | Section;

interface Tag {
  name: string;
  attributes: string;
  closes: boolean;
  start: number;
  end: number;
}

const DEEPEST = 8;

/** HTML stays as it was written. Left out are `details`, `summary`, `option` and `output`, which GSD's files use. */
const HTML = new Set(
  `a abbr address applet area article aside audio b base big blockquote body br button canvas caption center cite code
  col dd del dialog div dl dt em embed fieldset figure font footer form frame frameset h1 h2 h3 h4 h5 h6 head header hr
  html i iframe img input ins kbd li link main mark marquee math meta nav noscript object ol p picture pre q s samp
  script section select slot small source span strong style sub sup svg table tbody td template textarea tfoot th thead
  title tr track u ul var video`.split(/\s+/),
);

/** The tags that open a line, and the closing ones that end it. One in the midst of a sentence is only a word. */
function tagsOf(prose: string, offset: number): Tag[] {
  const tags = [...prose.matchAll(/<(\/?)([a-z][\w-]*)(\s[^<>]*)?>/g)]
    .map(({ 0: whole, 1: slash, 2: name = '', 3: attributes = '', index }) => ({
      name,
      attributes: attributes.trim(),
      closes: slash === '/',
      start: offset + index,
      end: offset + index + whole.length,
    }))
    .filter(({ name, attributes }) => !HTML.has(name) && !attributes.endsWith('/'));
  const isBlank = (from = offset, to = offset + prose.length): boolean =>
    !prose.slice(from - offset, to - offset).trim();
  const inner = tags.findIndex((tag, at) => !isBlank(tags[at - 1]?.end, tag.start));
  const last = tags.findLastIndex((tag, at) => !tag.closes || !isBlank(tag.end, tags[at + 1]?.start));
  return tags.filter((_, at) => inner < 0 || at < inner || at > last);
}

/** The tags that have a partner, in order. */
function paired(tags: readonly Tag[]): Tag[] {
  const open: Tag[] = [];
  const kept = new Set<Tag>();
  for (const tag of tags) {
    const at = tag.closes ? open.findLastIndex(({ name }) => name === tag.name) : -1;
    const [opening] = at < 0 ? [] : open.splice(at);
    if (opening) kept.add(opening).add(tag);
    else if (!tag.closes && open.length < DEEPEST) open.push(tag);
  }
  return tags.filter((tag) => kept.has(tag));
}

function proseOf(markdown: Markdown, start: number, end: number): Prose[] {
  const lines = markdown.linesIn({ start, end }).map((line) => {
    const text = markdown.text.slice(Math.max(start, line.start), Math.min(end, line.end));
    const followsTag = line.start < start;
    const indent = followsTag || line.kind === 'fence' ? -1 : indentOf(text);
    return { number: line.number, text: followsTag ? text.trimStart() : text, indent };
  });
  const first = lines.findIndex(({ text }) => text.trim());
  if (first < 0) return [];
  const least = lines.reduce((sofar, { indent }) => (indent < 0 ? sofar : Math.min(sofar, indent)), Infinity);
  const margin = least === Infinity ? Math.max(0, indentOf(lines[first]?.text ?? '')) : least;
  const texts = lines.slice(first).map(({ text }) => text.slice(Math.min(margin, Math.max(0, indentOf(text)))));
  return [{ line: lines[first]?.number ?? 1, text: texts.join('\n').trimEnd() }];
}

/** A file's body as prose and tagged sections, each with the line that it starts on. */
export function partsOf(markdown: Markdown): Part[] {
  const top: Part[] = [];
  const open: Section[] = [];
  let at = markdown.lines.find(({ kind }) => kind !== 'frontmatter')?.start ?? markdown.text.length;
  for (const tag of paired(markdown.linesWith('<').flatMap(({ prose, start }) => tagsOf(prose, start)))) {
    const parts = open.at(-1)?.parts ?? top;
    parts.push(...proseOf(markdown, at, tag.start));
    at = tag.end;
    if (tag.closes) open.pop();
    else {
      const { name, attributes } = tag;
      const section = { line: markdown.lineAt(tag.start)?.number ?? 1, name, attributes, parts: [] };
      parts.push(section);
      open.push(section);
    }
  }
  return [...top, ...proseOf(markdown, at, markdown.text.length)];
}
