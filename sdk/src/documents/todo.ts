import { findField, readFields } from './fields.ts';
import { Frontmatter, setFrontmatter } from './frontmatter.ts';
import { Markdown } from './markdown.ts';

export interface Todo {
  title: string | undefined;
  created: string | undefined;
  completed: string | undefined;
  area: string | undefined;
  priority: string | undefined;
  resolvesPhase: string | undefined;
  /** Paths alone, without line numbers or remarks. */
  files: string[];
  /** The first paragraph of the body. */
  summary: string;
}

/** Some finished todos have their `completed:` line above the frontmatter, where it hides the whole block. */
function withoutLeadingDate(text: string): { rest: string; completed: string | undefined } {
  const match = /^(?:completed: *(\d\S*) *(?:\r\n|\n|\r))+\ufeff?/.exec(text);
  return { rest: text.slice(match?.[0].length ?? 0), completed: match?.[1] };
}

const barePath = (written: string): string =>
  (/`([^`]+)`/.exec(written)?.[1] ?? written)
    .replace(/(?::\d|:?(?<!\s)\s+[(—–-]|: ).*/s, '')
    .replace(/^\.\//, '')
    .trim();

/** Reads a todo. One without frontmatter may give its fields as labelled lines before its first section. */
export function readTodo(text: string): Todo {
  const { rest, completed } = withoutLeadingDate(text);
  const frontmatter = new Frontmatter(rest);
  const markdown = new Markdown(rest);
  const firstSection = markdown.headings.find(({ level }) => level > 1)?.line.start ?? rest.length;
  const fields = readFields(markdown.linesIn({ start: 0, end: firstSection }));
  const value = (key: string): string | undefined =>
    frontmatter.text(key) ?? (findField(fields, key)?.value || undefined);
  const labels = new Set([...fields, ...markdown.headings].map(({ line }) => line));
  const body = markdown.lines.map((line) => (labels.has(line) ? '' : line.prose.trim()));
  const files = Array.isArray(frontmatter.get('files')) ? frontmatter.list('files') : value('files')?.split(',');
  return {
    title: value('title') ?? markdown.headings.find(({ level }) => level === 1)?.title,
    created: value('created'),
    completed: value('completed') ?? completed,
    area: value('area'),
    priority: value('priority'),
    resolvesPhase: value('resolves_phase'),
    files: files?.map(barePath).filter(Boolean) ?? [],
    summary: (body.join('\n').trim().split('\n\n')[0] ?? '').replaceAll('\n', ' '),
  };
}

/** Records the date in the frontmatter. A date line above the frontmatter gives way to it. */
export const completeTodo = (text: string, date: string): string =>
  setFrontmatter(withoutLeadingDate(text).rest, 'completed', date);
