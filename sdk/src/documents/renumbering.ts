import { type Edit, replace } from './edits.ts';
import type { Line } from './markdown.ts';
import { comparePhases, type PhaseId, parsePhaseFolder } from './phase-id.ts';
import { type NameReference, nameReferences, type Reference, type Run, referringText } from './phase-references.ts';

/** A phase that gets another number or, with no `to`, goes away. */
export interface Renumbered {
  from: PhaseId;
  to: PhaseId | undefined;
  /** What follows the id in the names of its folder, files and plans: `cache`, `CONTEXT.md`, `01`. */
  names: Set<string>;
}

/** A key that tells `BOOT-02` from `02`, unless `BOOT` is the code that the whole project uses. */
export type Identify = (id: PhaseId) => string;

/** The id `to`, with the prefix, padding and letter case of `written`. `width` is the least number of digits. */
export function spellLike(written: PhaseId, to: PhaseId, width = 1): string {
  if (written.number === null || to.number === null) return to.text;
  const prefix = written.text.slice(0, written.prefix ? written.prefix.length + 1 : 0);
  const [, digits = '', letter = ''] = /^(\d+)([A-Za-z]?)/.exec(written.text.slice(prefix.length)) ?? [];
  const padding = /^0\d/.test(digits) ? digits.length : Math.min(width, digits.length);
  const ownLetter = /[a-z]/.test(letter) ? to.letter.toLowerCase() : to.letter;
  return prefix + [String(to.number).padStart(padding, '0') + ownLetter, ...to.decimals].join('.');
}

/** The phases whose numbers change, and the edits that bring references to them in step. */
export class Renumbering {
  /** The phases that exist, in order, whether or not they change. */
  readonly all: readonly PhaseId[];
  private readonly identify: Identify;
  private readonly byId: Map<string, Renumbered>;
  private readonly known: Set<string>;
  private readonly width: number;

  constructor(phases: readonly Renumbered[], all: readonly PhaseId[], identify: Identify, padded: boolean) {
    this.all = all;
    this.identify = identify;
    this.byId = new Map(phases.map((phase) => [identify(phase.from), phase]));
    this.known = new Set(all.map(identify));
    this.width = padded ? 2 : 1;
  }

  find(id: PhaseId): Renumbered | undefined {
    return this.byId.get(this.identify(id));
  }

  isGone(id: PhaseId): boolean {
    const phase = this.find(id);
    return phase !== undefined && !phase.to;
  }

  /** The template shows the order with made-up decimals, `2 → 2.1 → 3`, which refer to nothing. */
  isExample({ references }: Run): boolean {
    return (
      references[1]?.link === 'order' &&
      references.some(({ id }) => id.decimals.length && !this.known.has(this.identify(id)))
    );
  }

  /** The phase that a name belongs to. A name under an archive or under some other folder is not ours. */
  ownerOf({ id, rest, parent }: NameReference): Renumbered | undefined {
    const phase = this.find(id);
    if (!phase || /(?:^|\/)milestones\/|-phases\//.test(parent)) return undefined;
    const folder = /(?<![^/])([^/]*)\/(?:plans\/)?$/.exec(parent)?.[1] ?? '';
    const above = parsePhaseFolder(folder)?.id;
    if (!/^(?:phases|plans|\.{0,3})$/.test(folder) && !(above && above.number !== null)) return undefined;
    const plan = /^\d\d+[A-Za-z]?(?=$|-[A-Za-z]|\.md$)/.exec(rest)?.[0] ?? '';
    const isArtifact = /^(?:\d\d+-(?:[\w-]+-)?(?:PLAN|SUMMARY)(?:\.md)?|[A-Z][A-Z-]+\.md)$/.test(rest);
    const isPlan = /\d\d/.test(id.text) && phase.names.has(plan);
    return isArtifact || isPlan || (phase.names.has(rest) && !/^\d+$/.test(rest)) ? phase : undefined;
  }

  /** A file's or folder's name under the new numbers. A file's changes only if it is named for its `owner`. */
  rename(name: string, owner?: PhaseId): string {
    const id = parsePhaseFolder(name)?.id;
    const phase = id && this.find(id);
    const to = !owner || phase === this.find(owner) ? phase?.to : undefined;
    return id && to ? name.replace(id.text, spellLike(id, to, 2)) : name;
  }

  numberEdits(references: readonly Pick<Reference, 'id' | 'start' | 'end'>[], width = this.width): Edit[] {
    return references.flatMap((reference) => {
      const to = this.find(reference.id)?.to;
      return to ? [replace(reference, spellLike(reference.id, to, width))] : [];
    });
  }

  nameEdits(names: readonly NameReference[]): Edit[] {
    return this.numberEdits(
      names.filter((name) => this.ownerOf(name)),
      2,
    );
  }

  /** The edits for the runs, and for the names on the lines. */
  edits(runs: readonly Run[], lines: readonly Line[]): Edit[] {
    const references = runs.filter((run) => !this.isExample(run)).flatMap((run) => run.references);
    const ranges = new Set(
      references.flatMap(({ start }, index) => (references[index + 1]?.link === 'range' ? [start] : [])),
    );
    const names = namesOn(lines).filter(({ start }) => !ranges.has(start));
    return distinct([...this.numberEdits(references), ...this.nameEdits(names)]);
  }

  /** The lines that refer to a phase which `wanted` picks. */
  linesNaming(runs: readonly Run[], lines: readonly Line[], wanted: (phase: Renumbered) => boolean): Line[] {
    const picks = (phase: Renumbered | undefined): boolean => phase !== undefined && wanted(phase);
    const inRuns = new Set(
      runs.flatMap((run) =>
        !this.isExample(run) && run.references.some(({ id }) => picks(this.find(id))) ? [run.line] : [],
      ),
    );
    return lines.filter((line) => inRuns.has(line) || namesOn([line]).some((name) => picks(this.ownerOf(name))));
  }
}

export const namesOn = (lines: readonly Line[]): NameReference[] =>
  lines.flatMap((line) => nameReferences(referringText(line), line.start));

/** One edit for each place. The later wins. */
export const distinct = (edits: readonly Edit[]): Edit[] => [...new Map(edits.map((e) => [e.start, e])).values()];

/** Takes one reference out of a run of several, with its joiner. */
export function withoutReference({ label, references }: Run, gone: Reference): Edit[] {
  const index = references.indexOf(gone);
  const [previous, next] = [references[index - 1], references[index + 1]];
  const singular = label?.plural && references.length === 2 ? [replace({ ...label, start: label.end - 1 }, '')] : [];
  if (previous && (!next || gone.link === 'range' || next.link !== 'range'))
    return [...singular, replace({ start: previous.remarkEnd ?? previous.end, end: endOf(gone, references) }, '')];
  return next ? [...singular, replace({ start: gone.start, end: next.start }, '')] : [];
}

/** A remark after the last reference is about the whole run, unless the others have their own. */
const endOf = (gone: Reference, run: readonly Reference[]): number =>
  (gone !== run.at(-1) || run.at(-2)?.remarkEnd ? gone.remarkEnd : undefined) ?? gone.end;

/**
 * Takes a removed phase out of the lists, orders and ranges that have it. A range's end moves to the nearest
 * phase inside it. A reference that stands alone stays.
 */
export function dropEdits(runs: readonly Run[], renumbering: Renumbering): Edit[] {
  return runs.flatMap((run) => {
    const index = run.references.findIndex(({ id }) => renumbering.isGone(id));
    const [previous, gone, next] = [-1, 0, 1].map((step) => run.references[index + step]);
    if (index < 0 || !gone || renumbering.isExample(run)) return [];
    const [low, high] = gone.link === 'range' ? [previous, gone] : next?.link === 'range' ? [gone, next] : [];
    const inside =
      low && high
        ? renumbering.all.filter((id) => comparePhases(low.id, id) < 0 && comparePhases(id, high.id) < 0)
        : [];
    const wholes = inside.filter(({ decimals }) => decimals.length <= gone.id.decimals.length);
    const end = wholes.at(gone === high ? -1 : 0);
    return end ? [replace(gone, spellLike(gone.id, end))] : withoutReference(run, gone);
  });
}
