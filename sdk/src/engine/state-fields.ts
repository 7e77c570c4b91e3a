import { setFrontmatter } from '../documents/frontmatter.ts';
import { inline } from '../documents/sections.ts';
import { addSessionField, State, setStateFields } from '../documents/state.ts';
import { GsdError } from '../errors.ts';
import { requireState } from '../project/planning-files.ts';
import type { Project } from '../project/project.ts';
import type { Transaction } from '../project/transaction.ts';
import { didYouMean } from './nearest.ts';
import { editState } from './state-summary.ts';

// STATE.md's fields by name.

/** Fields that the two layouts name differently. */
const TWINS = [
  ['phase', 'current phase'],
  ['plan', 'current plan'],
  ['last session', 'last date'],
];

const bare = (name: string): string => name.replace(/^[#*\s]+|(?<![:*\s])[:*\s]+$/g, '');

function spellings(typed: string): string[] {
  const name = bare(typed).toLowerCase().replace(/[_-]/g, ' ');
  return [name, ...(TWINS.find((pair) => pair.includes(name)) ?? [])];
}

/** The frontmatter key that a name means, if it holds one value. */
function scalarKey({ frontmatter }: State, name: string): string | undefined {
  const key = bare(name).replaceAll(' ', '_');
  const value = frontmatter.get(key);
  return typeof value === 'string' || value === null ? key : undefined;
}

function noSuchField(project: Project, state: State, what: string, names: string[]): GsdError {
  const hint = didYouMean(names[0] ?? '', state.fieldNames);
  const list = names.map((name) => `"${name}"`).join(', ');
  const advice = hint || ' state.get with no name prints the file.';
  return new GsdError('field_not_found', `${project.scoped('STATE.md')} has no ${what} ${list}.${advice}`);
}

/** A field's value, else the text under the heading of that name, else a frontmatter key's value. */
export function stateText(project: Project, name: string): string {
  const state = requireState(project);
  const { markdown, frontmatter } = state;
  const field = state.field(...spellings(name));
  if (field?.value) return field.value;
  const wanted = bare(name).toLowerCase();
  const titled = (fits: (title: string) => boolean) => markdown.headings.find(({ title }) => fits(title.toLowerCase()));
  const heading = titled((title) => title === wanted) ?? titled((title) => title.split(/(?<!\s)\s*[/(]/)[0] === wanted);
  if (heading) return markdown.slice(markdown.section(heading));
  const key = scalarKey(state, name);
  if (field || key) return (key && frontmatter.text(key)) ?? '';
  throw noSuchField(project, state, 'field or section', [name]);
}

export interface Patched {
  updated: string[];
  failed: string[];
  changed: boolean;
}

/** Sets the fields that exist, in the body or else in the frontmatter. It fails if none does. */
export function patchState(tx: Transaction, values: Record<string, string>): Patched {
  const state = requireState(tx);
  const targets = Object.entries(values).map(([name, value]) => {
    const field = state.field(...spellings(name))?.name;
    return { name, value: inline(value), field, key: field ? undefined : scalarKey(state, name) };
  });
  const updated = targets.flatMap(({ name, field, key }) => (field || key ? [name] : []));
  const failed = targets.flatMap(({ name, field, key }) => (field || key ? [] : [name]));
  if (!updated.length) throw noSuchField(tx, state, 'field', failed);
  const changed = editState(tx, (old) =>
    targets.reduce((text, { value, field, key }) => {
      if (field) return setStateFields(text, { [field]: value }).text;
      return key ? setFrontmatter(text, key, value) : text;
    }, old),
  );
  return { updated, failed, changed };
}

export interface Session {
  at: string;
  stoppedAt: string | undefined;
  resumeFile: string;
}

/** Records where a session stopped, adding the lines that are missing. Returns the fields' names. */
export function recordSession(tx: Transaction, { at, stoppedAt, resumeFile }: Session): string[] {
  const values = Object.entries({ 'Last session': at, 'Stopped at': stoppedAt, 'Resume file': resumeFile });
  const given = values.flatMap(([name, value]) => (value ? [{ name, value: inline(value) }] : []));
  editState(tx, (old) =>
    given.reduce((text, { name, value }) => {
      const field = new State(text).field(...spellings(name));
      return field ? setStateFields(text, { [field.name]: value }).text : addSessionField(text, name, value);
    }, old),
  );
  return ['Last session', ...(stoppedAt ? ['Stopped At'] : []), 'Resume File'];
}
