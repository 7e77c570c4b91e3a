import { applyEdits, insert, replace } from './edits.ts';
import { type Field, findField, readFields } from './fields.ts';
import { Frontmatter } from './frontmatter.ts';
import { contains, type Heading, Markdown } from './markdown.ts';
import { type PhaseId, parsePhaseId, phaseIdEnd } from './phase-id.ts';
import { afterBullet, DIGITS, isAt, skip, skipSpace, startsWithWord, WORD } from './scanning.ts';
import { addSection, appendBullet, inline, ownSpan } from './sections.ts';
import { formatRow, readTables } from './tables.ts';

/** Where the project stands, as the body says it. The frontmatter fills in what the body leaves out. */
interface Activity {
  date: string | undefined;
  description: string | undefined;
}

export interface Position {
  phase: PhaseId | undefined;
  phaseName: string | undefined;
  totalPhases: number | undefined;
  /** As written: `2 of 4`, `Not started`. */
  plan: string | undefined;
  planNumber: number | undefined;
  totalPlans: number | undefined;
  status: string | undefined;
  lastActivity: string | undefined;
  stoppedAt: string | undefined;
  pausedAt: string | undefined;
}

const toNumber = (text: string | undefined): number | undefined =>
  text && isAt(text, 0, DIGITS) ? Number.parseInt(text, 10) : undefined;

const NOTHING = ['none', 'n/a', '—', '–', '-'];
export const unlessNone = (text: string | undefined): string | undefined =>
  text && !NOTHING.includes((text.endsWith('.') ? text.slice(0, -1) : text).toLowerCase()) ? text : undefined;

/** The ` of 5` or `/5` at an offset, and what follows it. */
function readTotal(text: string, from: number): { total: string | undefined; rest: string } {
  const word = skipSpace(text, from);
  const length = text[word] === '/' ? 1 : text.slice(word, word + 2).toLowerCase() === 'of' ? 2 : 0;
  const start = skipSpace(text, word + length);
  const end = length ? skip(text, start, DIGITS) : start;
  return end > start
    ? { total: text.slice(start, end), rest: text.slice(end) }
    : { total: undefined, rest: text.slice(from) };
}

/** The name in what follows a phase's number: `(Name)` or `— Name`, without a status after another dash. */
function nameIn(remark: string): string | undefined {
  if (!remark || (remark[0] === '(' && remark.indexOf(')') === remark.length - 1)) return remark.slice(1, -1);
  const [, enclosed, dashed] =
    /^\((.*)\)|^[—–:-]+\s*(.*?)(?:(?<!\s)\s+[—–-]+\s.*)?$/s.exec(remark.replace(/\)\s+[—–-]+\s.*$/s, ')')) ?? [];
  return enclosed || dashed;
}

/** `2 of 5 (Name)`, perhaps in bold and after the word Phase. */
function readPhaseValue(text: string): { id?: string; total?: string; name?: string } {
  const lead = skip(text, 0, '*');
  const afterWord = skipSpace(text, lead + 5);
  const start = text.slice(lead, lead + 5).toLowerCase() === 'phase' && afterWord > lead + 5 ? afterWord : lead;
  const end = phaseIdEnd(text, start);
  if (end === start || isAt(text, end, WORD)) return {};
  const { total, rest } = readTotal(text, skip(text, end, '*'));
  return { id: text.slice(start, end), total, name: nameIn(rest.trimStart()) };
}

/** `2 of 4`, or `03-02` with its phase in front. */
function readPlanValue(text: string): { number?: string; total?: string } {
  const phase = isAt(text, 0, DIGITS) ? phaseIdEnd(text, 0) : 0;
  const start = phase && text[phase] === '-' && isAt(text, phase + 1, DIGITS) ? phase + 1 : 0;
  const end = skip(text, start, DIGITS);
  return end > start ? { number: text.slice(start, end), total: readTotal(text, end).total } : {};
}

/** The fields, the likeliest to be the project's own first. */
function rankedFields(markdown: Markdown): Field[] {
  const { headings, text } = markdown;
  const position = headings.find(({ title }) => title.toLowerCase().startsWith('current position'));
  const own = position && markdown.section(position);
  const parts = [undefined, ...headings].flatMap((heading, i) => {
    const title = heading?.title.toLowerCase() ?? '';
    const lines = markdown.linesIn({ start: heading?.line.start ?? 0, end: headings[i]?.line.start ?? text.length });
    // A decision or blocker is free text, even one that starts `Paused at:`.
    const isList = title.includes('decisions') || title.includes('blockers');
    return readFields(isList ? lines.filter(({ prose }) => !prose.startsWith('- ') && afterBullet(prose) < 0) : lines);
  });
  // A `Status:` in some later note must not be taken for the project's own.
  const isNote = ({ name, line }: Field): boolean =>
    own !== undefined &&
    line.start >= own.end &&
    ['phase', 'plan', 'status', 'total phases'].includes(name.toLowerCase());
  const rank = ({ line, bold }: Field): number =>
    (own && contains(own, line.start) ? 0 : 3) + (bold ? 0 : afterBullet(line.prose) < 0 ? 1 : 2);
  return parts.filter((field) => !isNote(field)).sort((a, b) => rank(a) - rank(b));
}

/** STATE.md, in the standard layout (`Phase: 2 of 5`) or the older one (`**Current Phase:** 2`). Its body is read when first needed. */
export class State {
  readonly frontmatter: Frontmatter;
  private readonly text: string;
  private scanned: Markdown | undefined;
  private ranked: Field[] | undefined;
  private located: Position | undefined;

  constructor(text: string) {
    this.text = text;
    this.frontmatter = new Frontmatter(text);
  }

  get markdown(): Markdown {
    this.scanned ??= new Markdown(this.text);
    return this.scanned;
  }

  private get fields(): Field[] {
    this.ranked ??= rankedFields(this.markdown);
    return this.ranked;
  }

  field(...names: string[]): Field | undefined {
    return findField(this.fields, ...names);
  }

  value(...names: string[]): string | undefined {
    return this.field(...names)?.value || undefined;
  }

  get fieldNames(): string[] {
    return this.fields.map(({ name }) => name);
  }

  get milestone(): string | undefined {
    return (
      this.frontmatter.text('milestone') ??
      /\bv\d+(?:\.\d+)*/.exec(this.value('Milestone', 'Current Milestone') ?? '')?.[0]
    );
  }

  /** The last activity's date and words, whether they share a field or have one each. */
  get activity(): Activity {
    const { date, words } = splitActivity(this.value('Last Activity') ?? this.frontmatter.text('last_activity'));
    const description =
      this.value('Last Activity Description') ?? (words || this.frontmatter.text('last_activity_desc'));
    return { date, description };
  }

  /** The frontmatter's activity, if it is of a later day than the body's. Agents often update only one of the two. */
  get laterActivity(): (Activity & { written: string }) | undefined {
    const written = this.frontmatter.text('last_activity');
    const { date, words } = splitActivity(written);
    const stated = this.activity.date;
    if (!written || !date || !stated || date.slice(0, 10) <= stated.slice(0, 10)) return undefined;
    return { written, date, description: words || this.frontmatter.text('last_activity_desc') };
  }

  get position(): Position {
    this.located ??= this.readPosition();
    return this.located;
  }

  private readPosition(): Position {
    const { frontmatter } = this;
    const written = this.value('Current Phase', 'Phase') ?? '';
    // `Phase: Not started` says that there is no phase, whatever the frontmatter remembers.
    const isNone = ['not started', 'none'].some((words) => startsWithWord(written.toLowerCase(), words));
    const stored = (key: string): string | undefined => (isNone ? undefined : frontmatter.text(key));
    const { id, total, name } = readPhaseValue(written);
    const plan = this.value('Current Plan', 'Plan') ?? frontmatter.text('current_plan');
    const { number: planNumber, total: totalPlans } = readPlanValue(plan ?? '');
    return {
      phase: parsePhaseId(id ?? /^\d\S*/.exec(stored('current_phase') ?? '')?.[0] ?? ''),
      phaseName: unlessNone(this.value('Current Phase Name')) ?? (name || stored('current_phase_name')),
      totalPhases: toNumber(this.value('Total Phases') ?? total),
      plan,
      planNumber: toNumber(planNumber),
      totalPlans: toNumber(this.value('Total Plans in Phase') ?? totalPlans),
      status: this.value('Status') ?? frontmatter.text('status'),
      lastActivity: this.value('Last Activity') ?? frontmatter.text('last_activity'),
      stoppedAt: unlessNone(this.value('Stopped At') ?? frontmatter.text('stopped_at')),
      pausedAt: unlessNone(this.value('Paused At') ?? frontmatter.text('paused_at')),
    };
  }
}

function splitActivity(written = ''): { date: string | undefined; words: string | undefined } {
  const [, date, words] = /^(\d{4}-\d\d-\d\d(?:T[\d:.]+Z?)?)?[\s—–:-]*(.*)$/s.exec(written) ?? [];
  return { date, words };
}

/** Each status, after the phrases that mean it. */
const STATUS_WORDS: [string[] | RegExp, string][] = [
  [['paused', 'stopped'], 'paused'],
  [['executing', 'in progress'], 'executing'],
  [['planning', 'ready to plan', 'ready_to_plan', 'ready-to-plan', 'defining requirements'], 'planning'],
  [['discussing'], 'discussing'],
  [['verif'], 'verifying'],
  [/\b(?:complete|done)|_complete/, 'completed'],
  [['ready to execute'], 'executing'],
];

/** The frontmatter's one-word form of a free-text status. */
export function statusWord({ status, pausedAt }: Position): string {
  if (pausedAt) return 'paused';
  const lower = status?.toLowerCase() ?? '';
  const says = (phrases: string[] | RegExp): boolean =>
    Array.isArray(phrases) ? phrases.some((phrase) => lower.includes(phrase)) : phrases.test(lower);
  return STATUS_WORDS.find(([phrases]) => says(phrases))?.[1] ?? status ?? 'unknown';
}

/** Sets those of the fields that the file has, and says which they were. Values are written literally. */
export function setStateFields(
  text: string,
  values: Record<string, string | undefined>,
): { text: string; found: string[] } {
  const state = new State(text);
  const present = Object.entries(values).flatMap(([name, value]) => {
    const field = state.field(name);
    return field && value !== undefined ? [{ name, edit: replace(field, field.value ? value : ` ${value}`) }] : [];
  });
  // Two spellings of a name mean one field, and the later wins.
  const edits = new Map(present.map(({ edit }) => [edit.start, edit]));
  return { text: applyEdits(text, [...edits.values()]), found: present.map(({ name }) => name) };
}

/** The usual fields of the position and the session, in the order that both layouts have them. */
const FIELD_ORDER = [
  /^(?:current |total )?phase/,
  /^(?:current |total )?plan/,
  /^status\b/,
  /^last\b/,
  /^progress\b/,
  /^stopped\b/,
  /^resume\b/,
];

const placeOf = (name: string): number => FIELD_ORDER.findIndex((pattern) => pattern.test(name.toLowerCase()));

/** Adds a field to a section, in its usual place among those there and in their style. The section is created if need be. */
function addField(text: string, section: [RegExp, string], name: string, value: string): string {
  const markdown = new Markdown(text);
  const heading = markdown.heading(section[0]);
  if (!heading) return addSection(markdown, undefined, section[1], `${name}: ${value}`);
  const known = readFields(markdown.linesIn(ownSpan(markdown, heading))).filter((field) => placeOf(field.name) >= 0);
  const above = known.findLast((field) => placeOf(field.name) <= placeOf(name));
  const beside = above ?? known[0];
  if (!beside) return applyEdits(text, [insert(heading.line.end, `\n\n${name}: ${value}`)]);
  const bullet = /^\s*[-*+]\s+/.exec(beside.line.text)?.[0] ?? '';
  const line = `${bullet}${beside.bold ? `**${name}:**` : `${name}:`} ${value}`;
  return applyEdits(text, [above ? insert(beside.line.end, `\n${line}`) : insert(beside.line.start, `${line}\n`)]);
}

export const addPositionField = (text: string, name: string, value: string): string =>
  addField(text, [/^current position/i, 'Current Position'], name, value);

export const addSessionField = (text: string, name: string, value: string): string =>
  addField(text, [/^session(?: continuity\b.*)?$/i, 'Session Continuity'], name, value);

/** Adds a list that STATE.md lacks, under "Accumulated Context" if it has that. */
export const addStateList = (markdown: Markdown, title: string, bullet: string): string =>
  addSection(markdown, markdown.heading(/^accumulated context/i), title, `- ${bullet}`);

export const decisionsHeading = (markdown: Markdown): Heading | undefined =>
  markdown.heading(/^decisions(?: made)?$/i) ?? markdown.heading(/^(?:\w+ )?decisions\b/i);

export const decisionBullet = (phase: string, summary: string, rationale?: string): string =>
  inline(`[Phase ${phase}]: ${summary}${rationale ? ` — ${rationale}` : ''}`);

/** Records a decision as a bullet or, in the older layout's table, as a row. The section is created if need be. */
export function addStateDecision(text: string, phase: string, summary: string, rationale?: string): string {
  const markdown = new Markdown(text);
  const bullet = decisionBullet(phase, summary, rationale);
  const heading = decisionsHeading(markdown);
  if (!heading) return addStateList(markdown, 'Decisions', bullet);
  const [table] = readTables(markdown.linesIn(markdown.section(heading)));
  if (table?.header.cells.length !== 3 || !/phase/i.test(table.header.cells[0]?.text ?? '')) {
    return appendBullet(markdown, heading, bullet);
  }
  const last = table.rows.at(-1)?.line ?? table.rule;
  return applyEdits(text, [insert(last.end, `\n${formatRow([phase, summary, rationale || '-'].map(inline))}`)]);
}
