import { applyEdits, insert } from './edits.ts';
import { Frontmatter } from './frontmatter.ts';
import { type Labelled, labelledItem, labelledLines, setLabelled } from './labelled-edit.ts';
import { labelledText, readLabelled, statusKey } from './labelled-text.ts';
import { itemText, Markdown } from './markdown.ts';
import { addSection, isPlaceholder, lastContentLine, ownSpan } from './sections.ts';

export interface DebugSession {
  status: string;
  /** The report that started it. */
  trigger: string;
  updated: string | undefined;
  /** The cause is wanted, and no fix. */
  diagnoseOnly: boolean;
  hypothesis: string | undefined;
  nextAction: string | undefined;
  symptom: string | undefined;
  errors: string | undefined;
  eliminated: string[];
  evidence: string[];
  rootCause: string | undefined;
  fix: string | undefined;
  verification: string | undefined;
  files: string[];
}

type Section = 'Current Focus' | 'Symptoms' | 'Eliminated' | 'Evidence' | 'Resolution';

const titled = (title: Section): RegExp => new RegExp(`^${title}\\b`, 'i');

/** Other tools leave `[empty until found]` or `(pending)` in a field that has no value yet. */
const isUnfilled = (text: string): boolean =>
  isPlaceholder(text) || /^(?:\[[^\]]*\]|\((?:empty|pending|not yet)[^)]*\)|tbd|unknown|"")$/i.test(text);

export function readDebugSession(text: string): DebugSession {
  const frontmatter = new Frontmatter(text);
  const markdown = new Markdown(text);
  const spanOf = (title: Section) => {
    const heading = markdown.heading(titled(title));
    return heading ? markdown.section(heading) : { start: 0, end: 0 };
  };
  const written = (title: Section, key: string): string | undefined =>
    labelledText(readLabelled(markdown.linesIn(spanOf(title))), key);
  const value = (title: Section, key: string): string | undefined => {
    const found = written(title, key);
    return found && !isUnfilled(found) ? found : undefined;
  };
  const items = (title: Section): string[] => markdown.listItems(spanOf(title)).map(itemText);
  return {
    status: statusKey(frontmatter.text('status') ?? labelledText(readLabelled(markdown.lines), 'status')) ?? 'unknown',
    trigger: frontmatter.text('trigger') ?? markdown.headings.find(({ level }) => level === 1)?.title ?? '',
    updated: frontmatter.text('updated'),
    diagnoseOnly: /^(?:diagnose|find_root_cause_only)$/.test(frontmatter.text('goal') ?? ''),
    hypothesis: value('Current Focus', 'hypothesis'),
    nextAction: value('Current Focus', 'next_action'),
    symptom: value('Symptoms', 'actual'),
    errors: value('Symptoms', 'errors'),
    eliminated: items('Eliminated'),
    evidence: items('Evidence'),
    rootCause: value('Resolution', 'root_cause'),
    fix: value('Resolution', 'fix'),
    verification: value('Resolution', 'verification'),
    files: (written('Resolution', 'files_changed') ?? '')
      .replace(/^\[(.*)\]$/s, '$1')
      .split(/[,\n]/)
      .flatMap((file) => file.trim().replace(/^(?:- )?["'`]?|["'`]$/g, '') || []),
  };
}

const hasValues = (fields: Labelled): boolean => Object.values(fields).some((value) => value !== undefined);

/** Overwrites the given fields of a section, adding the section if need be. */
export function setSessionFields(text: string, title: Section, fields: Labelled): string {
  if (!hasValues(fields)) return text;
  const markdown = new Markdown(text);
  const heading = markdown.heading(titled(title));
  if (!heading) return addSection(markdown, undefined, title, labelledLines(fields));
  return setLabelled(text, { start: heading.line.start, end: ownSpan(markdown, heading).end }, fields);
}

/** Adds an entry to one of the two lists, which only ever grow. */
export function addSessionEntry(text: string, title: 'Eliminated' | 'Evidence', fields: Labelled): string {
  const markdown = new Markdown(text);
  const heading = markdown.heading(titled(title));
  if (!heading) return addSection(markdown, undefined, title, labelledItem(fields));
  const last = lastContentLine(markdown, markdown.section(heading)) ?? heading.line;
  return applyEdits(text, [insert(last.end, `\n\n${labelledItem(fields)}`)]);
}
