import { applyEdits, replace, type Span } from './edits.ts';
import { findField, readFields } from './fields.ts';
import { Frontmatter, setFrontmatter } from './frontmatter.ts';
import { Markdown } from './markdown.ts';
import { defused, oneLine } from './safe-text.ts';

export type ThreadStatus = 'open' | 'in_progress' | 'resolved';

export interface Thread {
  title: string;
  status: ThreadStatus;
  created: string | null;
  updated: string | null;
  goal: string;
  nextSteps: string;
}

function toStatus(written: string | undefined): ThreadStatus {
  if (/^\W*(?:resolved|closed|done|completed?)\b/i.test(written ?? '')) return 'resolved';
  return /^\W*(?:in[\s_-]progress|active)\b/i.test(written ?? '') ? 'in_progress' : 'open';
}

/** The status word of an older thread's `## Status: OPEN` heading. */
function statusHeading(markdown: Markdown): (Span & { word: string }) | undefined {
  const line = markdown.heading(/^status\s*:\s*\S/i)?.line;
  const [, label = '', word = ''] = /^([^:]*:\W*)(in[\s_-]progress|\w+)/i.exec(line?.prose ?? '') ?? [];
  return line && word
    ? { word, start: line.start + label.length, end: line.start + label.length + word.length }
    : undefined;
}

/** Reads the current format, and older files with a `## Status:` heading or only a title. */
export function readThread(text: string, slug: string): Thread {
  const frontmatter = new Frontmatter(text);
  const markdown = new Markdown(text);
  const firstSection = markdown.headings.find(({ level, title }) => level > 1 && !/^status\s*:/i.test(title));
  const fields = readFields(markdown.linesIn({ start: 0, end: firstSection?.line.start ?? text.length }));
  const value = (key: string, ...labels: string[]): string | undefined =>
    frontmatter.text(key) ?? findField(fields, key, ...labels)?.value;
  const date = (written: string | undefined): string | null => /\d{4}-\d\d-\d\d/.exec(written ?? '')?.[0] ?? null;
  const section = (title: RegExp): string => {
    const heading = markdown.heading(title);
    return heading ? markdown.slice(markdown.section(heading)) : '';
  };
  const heading = markdown.headings.find(({ level }) => level === 1)?.title.replace(/^thread\s*:\s*/i, '');
  return {
    title: oneLine(defused(frontmatter.text('title') ?? heading ?? slug)),
    status: toStatus(frontmatter.text('status') ?? statusHeading(markdown)?.word ?? value('status')),
    created: date(value('created')),
    updated: date(value('updated', 'last updated') ?? value('created')),
    goal: section(/^goal$/i),
    nextSteps: section(/^next steps?$/i),
  };
}

/** Records a status in the frontmatter, and in an older file's heading too, so that the two never disagree. */
export function setThreadStatus(text: string, status: ThreadStatus, today: string): string {
  const heading = statusHeading(new Markdown(text));
  const body = heading ? applyEdits(text, [replace(heading, status.toUpperCase().replace('_', ' '))]) : text;
  return setFrontmatter(setFrontmatter(body, 'status', status), 'updated', today);
}
