import type { Span } from './edits.ts';
import { type Field, findField, readField, readFields } from './fields.ts';
import { indentOf } from './lines.ts';
import { contains, type Heading, itemText, type ListItem, listItem, Markdown } from './markdown.ts';
import { currentMilestone, type Milestone, readMilestones, sameVersion } from './milestones.ts';
import { byPhase, matchPhase, type PhaseId, parsePhaseId, phaseIdEnd, phaseKey, samePhase } from './phase-id.ts';
import { requirementIds } from './requirements.ts';
import { CAPITALS, DIGITS, includesAny, isAt, LETTERS, skip, skipSpace, skipUntil, WORD } from './scanning.ts';

/** A place where the roadmap names a phase. */
export interface PhaseMention {
  id: PhaseId;
  name: string;
  milestone: Milestone | undefined;
}

/** A phase with its own heading. The span is the section, heading included. */
export interface RoadmapPhase extends PhaseMention, Span {
  heading: Heading;
}

export interface ChecklistEntry extends PhaseMention {
  item: ListItem;
}

const PHASE_WORDS = ['Phase', 'phase', 'PHASE'];
const STATUS_SUFFIX =
  /(?<!\s)(?:\s*\((?:INSERTED|BACKLOG|COMPLETED?|SHIPPED|DONE|[Ii]nserted|[Cc]ompleted?|[Ss]hipped|[Dd]one)\b[^)]{0,500}\)){0,8}\s*(?:(?:[✅✓✔]|🚧).*)?$/s;

/** After the id comes a colon, a dash or nothing, which is what tells a phase from `Phase 0 Artifacts`. */
function nameStart(title: string, idEnd: number): number | undefined {
  let at = skipSpace(title, skip(title, idEnd, '*'));
  if (title[at] === '(') at = skipSpace(title, title.indexOf(')', at) + 1 || at);
  if (at === title.length || isAt(title, at, ':：—–')) return at + 1;
  const mark = title[at] === '.' ? at + 1 : skip(title, at, '-');
  return mark > at && skipSpace(title, mark) > mark ? mark : undefined;
}

function readPhaseTitle(title: string): { id: PhaseId; rest: string } | undefined {
  const word = skipUntil(title, 0, WORD);
  const start = skipSpace(title, word + 'Phase'.length);
  if (start <= word + 'Phase'.length || !PHASE_WORDS.includes(title.slice(word, word + 'Phase'.length)))
    return undefined;
  let end = phaseIdEnd(title, start);
  let name = end > start ? nameStart(title, end) : undefined;
  if (name === undefined) {
    // A label in capitals needs the colon.
    end = skip(title, start, `${CAPITALS}${DIGITS}_-`);
    name = skip(title, end, '*') + 1;
    if (!isAt(title, start, CAPITALS) || title[name - 1] !== ':') return undefined;
  }
  const id = parsePhaseId(title.slice(start, end));
  return id && { id, rest: title.slice(name).trimStart() };
}

function cleanName(name: string): string {
  if (!includesAny(name, '(*~✅✓✔\ud83d')) return name.trim();
  return name
    .replace(/^[✅✓✔]\s*/, '')
    .replace(STATUS_SUFFIX, '')
    .replace(/^\*\*|\*\*$|~~/g, '')
    .trim();
}

/** A checklist entry's name, without the description after it. */
function listedName(rest: string): string {
  const inBold = rest.slice(0, Math.max(0, rest.indexOf('**')));
  if (inBold && !includesAny(inBold, '—–-(')) return cleanName(inBold);
  return cleanName(/^(?:\*\*)?(.*?)(?:\*\*| [—–-]+ | \((?:\d|completed)|$)/.exec(rest)?.[1] ?? '');
}

export class Roadmap {
  readonly markdown: Markdown;
  readonly milestones: Milestone[];
  readonly milestone: Milestone | undefined;
  /** Every phase heading in the file, shipped ones included, in file order. */
  readonly phases: RoadmapPhase[] = [];
  private listed: ChecklistEntry[] | undefined;

  /** `statedMilestone` is the version that STATE.md names. */
  constructor(text: string, statedMilestone?: string) {
    const markdown = new Markdown(text);
    const titles = new Map(markdown.headings.map((h) => [h, h.level > 1 ? readPhaseTitle(h.title) : undefined]));
    this.markdown = markdown;
    this.milestones = readMilestones(markdown, (heading) => titles.get(heading) !== undefined);
    this.milestone = currentMilestone(this.milestones, statedMilestone);

    const stops = markdown
      .linesWith('details')
      .filter(({ prose }) => /^\s*<\/?details\b/.test(prose))
      .map((line) => line.start);
    const folds = markdown.elements('details');
    markdown.headings.forEach((heading, index) => {
      const title = titles.get(heading);
      if (!title) return;
      const { start } = heading.line;
      let end = text.length;
      for (let i = index + 1, next = markdown.headings[i]; next && end === text.length; next = markdown.headings[++i]) {
        const { start: at } = next.line;
        if (next.level <= heading.level || titles.get(next) || this.milestones.some((m) => m.start === at)) end = at;
      }
      // A `<details>` that opens and closes inside the section is the phase's own; any other edge ends it.
      const isOwn = (stop: number): boolean =>
        folds.some(
          (fold) =>
            fold.start > start &&
            fold.end <= end &&
            stop < fold.end &&
            stop >= (markdown.lineAt(fold.start)?.start ?? 0) &&
            !this.milestones.some((m) => m.start === fold.start),
        );
      end = stops.find((stop) => stop > start && stop < end && !isOwn(stop)) ?? end;
      this.phases.push({
        id: title.id,
        name: cleanName(title.rest),
        milestone: this.milestoneAt(start),
        heading,
        start,
        end,
      });
    });
    if (this.milestones.some(({ source }) => source !== 'bullet')) this.placeByChecklist();
  }

  get checklist(): ChecklistEntry[] {
    this.listed ??= this.readChecklist();
    return this.listed;
  }

  private milestoneAt(offset: number): Milestone | undefined {
    return this.milestones.findLast((milestone) => milestone.source !== 'bullet' && contains(milestone, offset));
  }

  private readChecklist(): ChecklistEntry[] {
    const entries: ChecklistEntry[] = [];
    let next = 0;
    const shouted = this.markdown.linesWith('HASE ');
    const lines = this.markdown.linesWith('hase ');
    for (const line of shouted.length
      ? [...new Set([...lines, ...shouted])].sort((a, b) => a.start - b.start)
      : lines) {
      const item = listItem(line);
      const title = item && readPhaseTitle(item.text);
      if (!item || !title?.rest) continue;
      while ((this.phases[next]?.end ?? Infinity) <= line.start) next++;
      // Inside a phase's section, a bullet without a box is prose about another phase.
      if (!item.box && (this.phases[next]?.start ?? Infinity) <= line.start) continue;
      entries.push({ id: title.id, name: listedName(title.rest), milestone: this.milestoneAt(line.start), item });
    }
    return entries;
  }

  /** Under a shared "Phase Details" heading, a phase belongs to the milestone whose checklist has it. */
  private placeByChecklist(): void {
    const unplaced = this.phases.filter(({ milestone }) => !milestone);
    const listed = byPhase(unplaced.length ? this.checklist : []);
    for (const phase of unplaced) {
      const entries = matchPhase(phase.id, listed.get(phaseKey(phase.id)) ?? []);
      const entry =
        entries.find((e) => this.isCurrent(e)) ?? entries.find((e) => !isShipped(e) || e.name === phase.name);
      phase.milestone = entry?.milestone;
    }
  }

  /** Whether a phase is part of the milestone in hand. With no such milestone, all that has not shipped is. */
  isCurrent({ milestone }: PhaseMention): boolean {
    if (!milestone) return true;
    return this.milestone ? sameVersion(milestone.version, this.milestone.version) : milestone.status !== 'shipped';
  }

  /** The mentions that an id means: those in the current milestone, else those not yet shipped. */
  lookUp<T extends PhaseMention>(id: PhaseId, mentions: readonly T[]): T[] {
    const fitting = matchPhase(id, mentions);
    const current = fitting.filter((mention) => this.isCurrent(mention));
    return current.length ? current : fitting.filter((mention) => !isShipped(mention));
  }

  /** The current milestone's phases: those with a heading, then those that only the checklist has. */
  currentPhases(): PhaseMention[] {
    const headed = this.phases.filter((phase) => this.isCurrent(phase));
    const seen = new Map<string, PhaseId>(headed.map(({ id }) => [phaseKey(id), id]));
    const listedOnly = this.checklist.filter((entry) => {
      const known = seen.get(phaseKey(entry.id));
      if (!entry.item.box || !this.isCurrent(entry) || (known && samePhase(known, entry.id))) return false;
      seen.set(phaseKey(entry.id), entry.id);
      return true;
    });
    return [...headed, ...listedOnly];
  }

  /** A label in bold wins over a plain one. */
  field(phase: RoadmapPhase, ...names: string[]): Field | undefined {
    const text = this.markdown.text.slice(phase.start, phase.end).toLowerCase();
    if (!names.some((name) => text.includes(name.slice(0, skip(name, 0, LETTERS)).toLowerCase()))) return undefined;
    const lines = this.markdown.linesIn(phase);
    const usual = `**${names[0]}`;
    const line = lines.find(({ prose }) => prose.startsWith(usual));
    const first = line && readField(line);
    if (first?.name === names[0]) return first;
    const fields = readFields(lines);
    return (
      findField(
        fields.filter(({ bold }) => bold),
        ...names,
      ) ?? findField(fields, ...names)
    );
  }

  /** A field's value with the lines that wrap under it. */
  fieldText(phase: RoadmapPhase, ...names: string[]): string | undefined {
    const field = this.field(phase, ...names);
    if (!field) return undefined;
    const parts = [field.value];
    for (const line of this.markdown.linesIn({ start: field.line.next, end: phase.end })) {
      const other = readField(line);
      if (!line.prose.trim() || other?.bold || /^plans$/i.test(other?.name ?? '') || /^\s*[#|<]/.test(line.prose))
        break;
      if (listItem(line) && field.value) break;
      parts.push(listItem(line)?.text ?? line.prose.trim());
    }
    return parts.join(' ').trim() || undefined;
  }

  /** The list that follows a field's label. */
  fieldList(phase: RoadmapPhase, ...names: string[]): ListItem[] {
    const field = this.field(phase, ...names);
    if (!field) return [];
    const after = this.markdown.linesIn({ start: field.line.next, end: phase.end });
    const stop = after.find((line) => indentOf(line.prose) === 0 && !listItem(line));
    return this.markdown.listItems({ start: field.line.next, end: stop?.start ?? phase.end });
  }

  successCriteria(phase: RoadmapPhase): string[] {
    return this.fieldList(phase, 'Success Criteria').map(itemText);
  }

  requirements(phase: RoadmapPhase): string[] {
    const inline = this.field(phase, 'Requirements')?.value ? this.fieldText(phase, 'Requirements') : undefined;
    if (inline) return requirementIds(inline);
    return this.fieldList(phase, 'Requirements').flatMap(({ text }) =>
      requirementIds(text.split(/[:：]| [—–-] /)[0] ?? ''),
    );
  }
}

export const isShipped = ({ milestone }: PhaseMention): boolean => milestone?.status === 'shipped';
