import { posix } from 'node:path';
import { type NumberedLine, Plan } from '../../documents/plan.ts';
import { requirementIds } from '../../documents/requirements.ts';
import { Summary } from '../../documents/summary.ts';
import { type PhaseFolder, phaseFiles } from '../../project/phase-folders.ts';
import type { Scan } from '../../project/scan.ts';
import type { Source } from '../gates/citations.ts';
import { planScope, type Scope } from '../git/scopes.ts';
import { listed } from '../listing.ts';
import { type Citables, mentionsIn } from './mentions.ts';
import type { Graph, GraphNode, Place } from './model.ts';

export interface PhaseInGraph {
  node: GraphNode;
  folder: PhaseFolder;
  citables: Citables;
  declared(requirement: string): GraphNode;
  /** The files that its plans and summaries list. */
  files: Set<GraphNode>;
}

/** What linking commits needs to know of a plan. */
export interface PlanInGraph {
  node: GraphNode;
  phase: PhaseInGraph;
  scope: Scope;
  paths: Set<string>;
  /** The hashes that its summary records. */
  hashes: (Place & { hash: string })[];
}

const placeOf = ({ file, lines }: Source, words: string): Place => ({
  file,
  line: lines.find(({ text }) => text.includes(words))?.number ?? 1,
});

/** Lists of files also hold remarks and words such as `none`. A path has a dot or a slash, or is like `Makefile`. */
function asPath(written: string): string | undefined {
  const path = written.replace(/[`*]{2}|`|(?<!\s)\s+(?:\(|#|[—–-]+\s).*/g, '').trim();
  const plausible = /^[^\s]*[./]|^[A-Z][a-z]+file$|^[A-Z]{4,}$/.test(path) && !/^(?:none|n\/a)\b/i.test(path);
  return plausible && !path.includes('\n') ? posix.normalize(path.replaceAll('\\', '/')) : undefined;
}

function addSaid(
  graph: Graph,
  { node, phase, paths }: PlanInGraph,
  relation: 'promises' | 'delivers',
  said: { source: Source; requirements: string[]; files: string[] },
): void {
  const { source } = said;
  const requirements = said.requirements.map((name) => phase.declared(name));
  for (const { node: cited, hit } of mentionsIn(source, phase.citables))
    graph.link(node, relation, cited, hit, hit.match);
  // A range such as `A-01..A-04` lists ids that the text never spells out.
  for (const requirement of requirements)
    graph.link(node, relation, requirement, placeOf(source, 'requirements'), 'id');
  for (const path of said.files.flatMap((written) => asPath(written) ?? [])) {
    const file = graph.addFile(path);
    graph.link(node, relation, file, placeOf(source, path), 'listed');
    phase.files.add(file);
    paths.add(path);
  }
}

function addPromises(graph: Graph, entry: PlanInGraph, file: string, plan: Plan): void {
  const lines: NumberedLine[] = plan.promisedLines();
  entry.node.label = listed(plan.objective ?? '');
  addSaid(graph, entry, 'promises', {
    source: { file, lines },
    requirements: requirementIds(plan.items('requirements').join(', ')),
    files: [
      ...plan.items('files_modified'),
      ...plan.tasks.flatMap((task) => task.part('files')?.split(/[,\n]\s*(?:-\s+)?/) ?? []),
    ],
  });
}

function addDelivery(graph: Graph, entry: PlanInGraph, file: string, summary: Summary): void {
  const source = { file, lines: summary.markdown.lines };
  addSaid(graph, entry, 'delivers', { source, requirements: summary.requirementsCompleted, files: summary.files });
  entry.hashes = summary.commits.map((hash) => ({ hash, ...placeOf(source, hash) }));
}

/** Adds a phase's plans, one at a time so that only one is in memory. A summary with no plan stands in for its own. */
export function addPlans(scan: Scan, graph: Graph, phase: PhaseInGraph): PlanInGraph[] {
  const { path, id: phaseId } = phase.folder;
  const { plans, orphanSummaries } = phaseFiles(scan.project, path);
  const orphans = orphanSummaries.map((summary) => ({
    id: summary.replace(/-?SUMMARY.*/i, ''),
    file: undefined,
    summary,
  }));
  return [...plans, ...orphans].map(({ id, file, summary }) => {
    const own = file ?? summary;
    const node = graph.add({
      id: `plan:${phase.node.id.slice('phase:'.length)}/${own}`,
      kind: 'plan',
      name: id || (own ?? ''),
      label: '',
      status: summary ? 'executed' : 'planned',
      file: `${path}/${own}`,
      line: 1,
    });
    graph.link(phase.node, 'contains', node);
    const entry: PlanInGraph = { node, phase, scope: planScope(phaseId, { id }), paths: new Set(), hashes: [] };
    const [planned, reported] = [file, summary].map((name) => name && `${path}/${name}`);
    if (planned) scan.read(planned, (text) => [addPromises(graph, entry, planned, new Plan(text))]);
    if (reported) scan.read(reported, (text) => [addDelivery(graph, entry, reported, new Summary(text))]);
    return entry;
  });
}
