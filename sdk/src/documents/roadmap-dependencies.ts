import { type Edit, replace, type Span } from './edits.ts';
import { readField } from './fields.ts';
import { contains, listItem } from './markdown.ts';
import { comparePhases, type PhaseId, samePhase } from './phase-id.ts';
import { type Run, referenceRuns } from './phase-references.ts';
import { withoutReference } from './renumbering.ts';
import type { Roadmap, RoadmapPhase } from './roadmap.ts';
import { isPastVersion } from './roadmap-layout.ts';

/** A field's value with the lines that wrap or are listed under it. */
export function fieldSpan(roadmap: Roadmap, phase: RoadmapPhase, name: string): Span | undefined {
  const field = roadmap.field(phase, name);
  if (!field) return undefined;
  let { end } = field;
  for (const line of roadmap.markdown.linesIn({ start: field.line.next, end: phase.end })) {
    const other = readField(line);
    const isItem = listItem(line) !== undefined;
    const isSibling =
      other && (!isItem || listItem(field.line)) && (other.bold || !field.bold || /^plans$/i.test(other.name));
    if (!line.prose.trim() || /^\s*(?:[#|<]|-{3})/.test(line.prose) || isSibling || (isItem && field.value)) break;
    end = line.start + line.prose.trimEnd().length;
  }
  return { start: field.start, end };
}

/** The runs in a phase's "Depends on". One inside parentheses is part of a remark. */
function dependencyRuns(roadmap: Roadmap, value: Span): Run[] {
  const { markdown } = roadmap;
  return referenceRuns(markdown.linesIn(value)).filter(({ references: [{ start }], version }) => {
    if (isPastVersion(roadmap, version)) return false;
    const before = markdown.text.slice(value.start, start);
    return contains(value, start) && before.split('(').length <= before.split(')').length;
  });
}

/** The phases that a phase depends on, with ranges filled in. */
export function dependenciesOf(roadmap: Roadmap, phase: RoadmapPhase): PhaseId[] {
  const value = fieldSpan(roadmap, phase, 'Depends on');
  return (value ? dependencyRuns(roadmap, value) : []).flatMap(({ references }) =>
    references.flatMap(({ id, link }, index) => {
      const low = link === 'range' ? references[index - 1]?.id : undefined;
      const between = roadmap.phases.filter(
        (other) => low && comparePhases(low, other.id) < 0 && comparePhases(other.id, id) < 0,
      );
      return [...between.map((other) => other.id), id];
    }),
  );
}

export const dependencyText = (ids: readonly PhaseId[]): string =>
  ids.map(({ text }) => `Phase ${text}`).join(', ') || 'Nothing';

/** Where a dependency ends, with the remark that gives its reason, which may wrap. */
function endWithRemark(text: string, from: number, limit: number): number {
  const remark = /^\s*\((?:[^()]|\([^()]*\))*\)/.exec(text.slice(from, limit));
  return from + (remark?.[0].length ?? 0);
}

/** Takes a dependency that stands alone out of a value, with the comma or line that it came with. */
function withoutItem(text: string, value: Span, item: Span): Edit {
  const [before, after] = [text.slice(value.start, item.start), text.slice(item.end, value.end)];
  const joinerBefore = /(?:,?(?<!\s)\s+[au]nd|[,;+&]|\r?\n\s*[-*+](?= ))\s*$/.exec(before)?.[0];
  const joinerAfter = /^\s*(?:(?:,\s*)?[au]nd\b|[,;+&])\s*/.exec(after)?.[0];
  if (joinerBefore) return replace({ start: item.start - joinerBefore.length, end: item.end }, '');
  if (joinerAfter) return replace({ start: item.start, end: item.end + joinerAfter.length }, '');
  return replace(item, 'Nothing');
}

/**
 * Makes a phase that depends on `gone` depend on what `gone` depended on. Nothing changes for a phase that names it
 * only as the end of a range, or not at all.
 */
export function inheritEdits(roadmap: Roadmap, phase: RoadmapPhase, gone: PhaseId, inherited: PhaseId[]): Edit[] {
  const { text } = roadmap.markdown;
  const value = fieldSpan(roadmap, phase, 'Depends on');
  for (const run of value ? dependencyRuns(roadmap, value) : []) {
    const { references, label } = run;
    const reference = references.find(
      ({ id, link }, index) => samePhase(id, gone) && link !== 'range' && references[index + 1]?.link !== 'range',
    );
    if (!value || !reference) continue;
    const own = [phase.id, ...dependenciesOf(roadmap, phase)];
    const added = inherited.filter((id) => !own.some((other) => samePhase(other, id))).map((id) => id.text);
    const end = endWithRemark(text, reference.end, value.end);
    const joiner = label && !label.plural ? `, ${text.slice(label.start, label.end)} ` : ', ';
    if (added.length) return [replace({ start: reference.start, end }, added.join(joiner))];
    if (references.length > 1) return withoutReference(run, reference);
    return [withoutItem(text, value, { start: label?.start ?? reference.start, end })];
  }
  return [];
}
