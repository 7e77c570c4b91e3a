import { applyEdits } from './edits.ts';
import { Frontmatter, setFrontmatter } from './frontmatter.ts';
import { type Line, Markdown } from './markdown.ts';
import { type PhaseId, parsePhaseFolder } from './phase-id.ts';
import { nameReferences, type Run, referenceRuns } from './phase-references.ts';
import { distinct, dropEdits, namesOn, type Renumbering } from './renumbering.ts';
import { Roadmap } from './roadmap.ts';
import { isPastVersion, RoadmapLayout } from './roadmap-layout.ts';

// Each kind of planning file under new phase numbers.

export interface RenumberedText {
  text: string;
  /** Lines that were left as they are, although a phase that they name is gone or has another number. */
  stale: Line[];
}

/** The lines of a document that follow a renumbering, and those that must not although they may refer to it. */
interface Scope {
  markdown: Markdown;
  follows(line: Line): boolean;
  reported(line: Line): boolean;
  /** Whether a run is about a phase of an earlier milestone. */
  isPast?(run: Run): boolean;
  /** Ids that only the document's own reader can find. */
  more?: { id: PhaseId; start: number; end: number }[];
}

function renumber(original: string, renumbering: Renumbering, scopeOf: (text: string) => Scope): RenumberedText {
  const read = (text: string): Scope & { runs: Run[]; own: Run[] } => {
    const scope = scopeOf(text);
    const runs = referenceRuns(scope.markdown.lines).filter((run) => !scope.isPast?.(run));
    return { ...scope, runs, own: runs.filter(({ line }) => scope.follows(line)) };
  };
  const first = read(original);
  const text = applyEdits(original, dropEdits(first.own, renumbering));
  const { markdown, follows, reported, more = [], runs, own } = text === original ? first : read(text);
  const lines = markdown.lines.filter(follows);
  return {
    text: applyEdits(text, distinct([...renumbering.numberEdits(more), ...renumbering.edits(own, lines)])),
    stale: [
      ...renumbering.linesNaming(own, lines, ({ to }) => !to),
      ...renumbering.linesNaming(runs, markdown.lines.filter(reported), () => true),
    ],
  };
}

/** What has shipped and the backlog stay as they are. `milestone` is the version that STATE.md names. */
export function renumberRoadmap(text: string, milestone: string | undefined, renumbering: Renumbering): RenumberedText {
  return renumber(text, renumbering, (current) => {
    const layout = new RoadmapLayout(new Roadmap(current, milestone));
    return {
      markdown: layout.roadmap.markdown,
      follows: (line) => layout.standingAt(line) === 'open',
      reported: (line) => layout.standingAt(line) === 'backlog',
      isPast: ({ version }) => isPastVersion(layout.roadmap, version),
      more: layout.rows.flatMap(({ id, idSpan, standing }) => (standing === 'open' ? [{ id, ...idSpan }] : [])),
    };
  });
}

export const renumberRequirements = (text: string, renumbering: Renumbering): RenumberedText =>
  renumber(text, renumbering, (current) => ({
    markdown: new Markdown(current),
    follows: () => true,
    reported: () => false,
  }));

/** Where numbers have `restarted`, an old note's "Phase 2" may be another phase, so only the present follows. */
export function renumberState(text: string, renumbering: Renumbering, restarted: boolean): RenumberedText {
  return renumber(text, renumbering, (current) => {
    const markdown = new Markdown(current);
    const isPresent = (line: Line): boolean => {
      const heading = markdown.headings.findLast((candidate) => candidate.line.start <= line.start);
      return !heading || heading.level === 1 || /position|reference|session|current/i.test(heading.title);
    };
    const follows = (line: Line): boolean => !restarted || isPresent(line);
    return { markdown, follows, reported: (line) => !follows(line) };
  });
}

/** A dependency on a plan that is gone would come to mean a plan of the phase that takes its number. */
function withoutGoneDependencies(text: string, renumbering: Renumbering): string {
  const frontmatter = new Frontmatter(text);
  const items = frontmatter.list('depends_on').flatMap((item) => item.split(/(?<!\s)\s*,\s*(?=\d)/));
  const kept = items.filter((item) => {
    const { id, slug } = parsePhaseFolder(item.replace(/^(?:.*phases\/|plan\s+)/i, '').split('/')[0] ?? '') ?? {};
    return !(id && slug && renumbering.isGone(id));
  });
  return kept.length === items.length ? text : setFrontmatter(text, 'depends_on', kept);
}

/** In a phase's file the frontmatter, the title, and the names of files and folders follow. Its prose stays. */
export function renumberPhaseFile(original: string, renumbering: Renumbering): RenumberedText {
  const text = withoutGoneDependencies(original, renumbering);
  const { lines, headings } = new Markdown(text);
  const title = headings.find(({ level }) => level === 1)?.line;
  const head = lines.filter((line) => line.kind === 'frontmatter' || line === title);
  const runs = referenceRuns(head);
  const paths = lines.map((line) => ({
    line,
    names: nameReferences(line.text, line.start).filter(
      (name) => (name.parent || /[A-Za-z]{2}/.test(name.rest)) && renumbering.ownerOf(name),
    ),
  }));
  const edits = [
    ...renumbering.edits(runs, []),
    ...renumbering.nameEdits([...namesOn(head), ...paths.flatMap(({ names }) => names)]),
  ];
  return {
    text: applyEdits(text, distinct(edits)),
    stale: paths.flatMap(({ line, names }) => (names.some(({ id }) => renumbering.isGone(id)) ? [line] : [])),
  };
}
