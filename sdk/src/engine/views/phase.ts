import { matchPhase, parsePhaseId } from '../../documents/phase-id.ts';
import { Plan } from '../../documents/plan.ts';
import { readRequirements } from '../../documents/requirements.ts';
import { GsdError, inFile } from '../../errors.ts';
import { phaseArtifacts, phaseFiles } from '../../project/phase-folders.ts';
import type { Project } from '../../project/project.ts';
import { markdownIn, Scan } from '../../project/scan.ts';
import { findCitations, type Hit, type Source } from '../gates/citations.ts';
import { loadDecisions } from '../gates/decisions.ts';
import { Graph, type Place } from '../graph/model.ts';
import { RequirementIndex } from '../graph/requirement-index.ts';
import { namedProgress } from '../phase-listing.ts';
import { phaseRequirementIds } from '../phase-requirements.ts';
import { findPhase, requirePhase } from '../phases.ts';
import type { PhasePlan } from '../plans.ts';
import { assignWaves } from '../waves.ts';
import { type Catalogued, cataloguePhases } from './catalogue.ts';
import { Parts, type Problem } from './parts.ts';
import { type PhaseRow, type PlanRow, phaseRowOf, refOf } from './roadmap.ts';

/** The nulls are those of a plan that cannot be read, or for `wave`, of plans that cannot be ordered. */
export interface PlanDetail extends PlanRow {
  objective: string | null;
  wave: number | null;
  /** The ids of the plans that it waits for. */
  after: string[];
  tasks: number | null;
  has_checkpoint: boolean | null;
}

export interface Coverage {
  id: string;
  text: string;
  /** Null for a requirement that no file defines. */
  defined: Place | null;
  /** False for a decision that is discretionary or deferred, and so needs no plan. */
  tracked: boolean;
  covered: boolean;
  /** The first line of each plan that cites it, as the plan gate finds them. */
  covered_by: Omit<Hit, 'id'>[];
}

export interface PhaseView extends Omit<PhaseRow, 'plans'> {
  milestone: string | null;
  success_criteria: string[];
  plans: PlanDetail[];
  decisions: (Coverage & { category: string })[];
  requirements: Coverage[];
  /** The paths of its Markdown files. */
  files: string[];
  problems: Problem[];
}

/** A `ref`, else what any query takes for a phase, else the number of a shipped one that left no folder. */
function entryFor(project: Project, entries: readonly Catalogued[], typed: string): Catalogued {
  const exact = entries.find((entry) => refOf(entry) === typed);
  if (exact) return exact;
  const id = findPhase(project, typed) ? undefined : parsePhaseId(typed.trim());
  const numbered = id
    ? matchPhase(
        id,
        entries.map((entry) => ({ id: entry.progress.id, entry })),
      )
    : [];
  if (numbered.length > 1) {
    const refs = numbered.map(({ entry }) => refOf(entry)).join(', ');
    throw new GsdError('phase_ambiguous', `Phase ${typed} is in more than one milestone. Give one of ${refs}.`);
  }
  if (numbered[0]) return numbered[0].entry;
  const progress = namedProgress(project, requirePhase(project, typed));
  const isIt = ({ progress: other }: Catalogued): boolean =>
    progress.folder
      ? other.folder?.path === progress.folder.path
      : other === progress || (!!other.section && other.section === progress.section);
  return entries.find(isIt) ?? { progress, version: progress.milestone?.version, inHand: false, described: undefined };
}

function readPlans(project: Project, folder: string, parts: Parts): PhasePlan[] {
  return (parts.attempt('plans', () => phaseFiles(project, folder).plans) ?? []).flatMap((entry) => {
    const path = `${folder}/${entry.file}`;
    const plan = parts.attempt('plans', () => new Plan(project.mustRead(path)));
    return plan ? [{ ...entry, path, plan }] : [];
  });
}

const coveredBy = (hits: readonly Hit[] = []): Pick<Coverage, 'covered' | 'covered_by'> => ({
  covered: hits.length > 0,
  covered_by: hits.map(({ file, line, match }) => ({ file, line, match })),
});

function decisionsOf(project: Project, folder: string, sources: Source[], parts: Parts): PhaseView['decisions'] {
  const decisions = phaseArtifacts(project, folder, 'CONTEXT').flatMap((file) =>
    (parts.attempt('decisions', () => loadDecisions(project, file)) ?? []).map((decision) => ({ ...decision, file })),
  );
  return [...findCitations(decisions, sources)].map(([{ id, text, category, trackable, file, line }, hits]) => ({
    id,
    text,
    category,
    defined: { file, line },
    tracked: trackable,
    ...coveredBy(hits),
  }));
}

function requirementsOf(project: Project, entry: Catalogued, sources: Source[], parts: Parts): Coverage[] {
  const { progress, described } = entry;
  const scan = new Scan(project);
  const index = new RequirementIndex(scan, new Graph());
  const listed = described?.roadmap.requirements(described.section) ?? [];
  const recorded = listed.length ? listed : index.assignedTo(progress).map(({ node }) => node.name);
  // The gate knows only the roadmap in hand. For a shipped phase, its archives say what it owed.
  const hasShipped = progress.milestone?.status === 'shipped' || progress.folder?.archived;
  const ids = hasShipped ? null : parts.attempt('requirements', () => phaseRequirementIds(project, progress));
  for (const error of scan.errors) parts.note('requirements', error);
  const items = [...new Set(ids ?? recorded)].map((id) => ({ id }));
  return [...findCitations(items, sources)].map(([{ id }, hits]) => {
    const { file, line } = index.find(id, progress) ?? {};
    const defining = file
      ? project.once(`requirements in ${file}`, () => readRequirements(project.mustRead(file)))
      : undefined;
    const text = defining?.requirements.find((each) => each.id === id)?.text ?? '';
    return { id, text, defined: file && line ? { file, line } : null, tracked: true, ...coveredBy(hits) };
  });
}

export function phaseView(given: Project, typed: string): PhaseView {
  const parts = new Parts();
  const project = parts.readable(given, 'status');
  // What is wrong with other phases is not this one's problem.
  const entry = entryFor(project, cataloguePhases(project, new Parts(), ''), typed);
  const row = phaseRowOf(project, entry, parts, 'status');
  const { directory: folder } = row;
  const plans = folder ? readPlans(project, folder, parts) : [];
  const waved = parts.attempt('plans', () => assignWaves(entry.progress.id, plans).plans);
  const sources = plans.flatMap(
    ({ path, plan }) =>
      parts.attempt('plans', () => ({ file: path, lines: inFile(path, () => plan.promisedLines()) })) ?? [],
  );
  const details = row.plans.map((each): PlanDetail => {
    const plan = plans.find(({ path }) => path === each.path)?.plan;
    const placed = waved?.find(({ path }) => path === each.path);
    const read = <T>(fact: (plan: Plan) => T): T | null =>
      plan ? parts.attempt('plans', () => inFile(each.path, () => fact(plan))) : null;
    return {
      ...each,
      objective: read(({ wholeObjective }) => wholeObjective ?? null),
      wave: placed?.wave ?? null,
      after: placed?.after.map(({ id, file }) => id || file) ?? [],
      tasks: read(({ tasks }) => tasks.length),
      has_checkpoint: read(({ autonomous }) => !autonomous),
    };
  });
  const inFolder = <T>(part: string, read: (folder: string) => T[]): T[] =>
    (folder ? parts.attempt(part, () => read(folder)) : null) ?? [];
  return {
    ...row,
    milestone: entry.version ?? null,
    success_criteria: entry.described?.roadmap.successCriteria(entry.described.section) ?? [],
    plans: details,
    decisions: inFolder('decisions', (path) => decisionsOf(project, path, sources, parts)),
    requirements: parts.attempt('requirements', () => requirementsOf(project, entry, sources, parts)) ?? [],
    files: inFolder('files', (path) => markdownIn(project, path).map((name) => `${path}/${name}`)),
    problems: parts.problems,
  };
}
