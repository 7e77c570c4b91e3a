import { GsdError } from '../../errors.ts';
import type { Project } from '../../project/project.ts';
import { buildGraph } from '../graph/build.ts';
import { type Graph, type GraphNode, groupBy } from '../graph/model.ts';
import { type Traced, type TracedPhase, type TracedPlan, traceNode } from '../graph/trace.ts';

export interface Subject {
  /** What `view.trace` takes. Unlike the id, it is unique. */
  ref: string;
  kind: 'requirement' | 'decision';
  id: string;
  text: string;
  /** The file that defines it. */
  file: string | null;
  /** The archive that holds it. */
  milestone: string | null;
  /** A decision's phase. */
  phase: { number: string; name: string } | null;
  /** How many plans promise it. */
  plans: number;
}

export interface TracedFile {
  path: string;
  /** The hashes of the plan's commits that changed it. With none, the plan or its summary only lists it. */
  commits: string[];
}

export interface TraceView extends Traced {
  phases: (Omit<TracedPhase, 'plans'> & { plans: (TracedPlan & { files: TracedFile[] })[] })[];
  /** What could not be read. */
  skipped: string[];
}

const isSubject = (node: GraphNode): node is GraphNode & Pick<Subject, 'kind'> =>
  node.kind === 'requirement' || node.kind === 'decision';

/** Those in hand come before archived ones, and requirements before decisions. */
export async function subjectsView(project: Project): Promise<{ subjects: Subject[]; skipped: string[] }> {
  if (!project.hasPlanning) return { subjects: [], skipped: [] };
  const graph = await buildGraph(project);
  const into = groupBy(graph.edges.values(), ({ relation, target }) => `${relation} ${target}`);
  const subjects = [...graph.nodes.values()]
    .filter(isSubject)
    .map(({ id, kind, name, label, file, milestone }): Subject => {
      const phase = graph.nodes.get(into.get(`decides ${id}`)?.[0]?.source ?? '');
      return {
        ref: id,
        kind,
        id: name,
        text: label,
        file: file ?? null,
        milestone: milestone ?? null,
        phase: phase ? { number: phase.name, name: phase.label } : null,
        plans: into.get(`promises ${id}`)?.length ?? 0,
      };
    });
  const rank = ({ milestone, kind }: Subject): number => (milestone ? 2 : 0) + Number(kind === 'decision');
  return { subjects: subjects.sort((a, b) => rank(a) - rank(b)), skipped: graph.skipped };
}

function fileFinder(graph: Graph): (plan: TracedPlan) => TracedFile[] {
  const nodes = groupBy(graph.nodes.values(), ({ kind, name, file }) => `${kind} ${kind === 'plan' ? file : name}`);
  const outOf = groupBy(graph.edges.values(), ({ source }) => source);
  const filesOf = (key: string): string[] =>
    (outOf.get(nodes.get(key)?.[0]?.id ?? '') ?? []).flatMap(({ target }) => {
      const node = graph.nodes.get(target);
      return node?.kind === 'file' ? [node.name] : [];
    });
  return ({ path, commits }) => {
    const changes = commits.flatMap(({ hash }) => filesOf(`commit ${hash}`).map((file) => ({ file, hash })));
    const byFile = groupBy(changes, ({ file }) => file);
    return [...new Set([...byFile.keys(), ...filesOf(`plan ${path}`)])].map((file) => ({
      path: file,
      commits: (byFile.get(file) ?? []).map(({ hash }) => hash),
    }));
  };
}

/** One subject's trace, carried on from each plan to its files. */
export async function traceView(project: Project, ref: string): Promise<TraceView> {
  const graph = await buildGraph(project);
  const subject = graph.nodes.get(ref);
  if (!subject || !isSubject(subject))
    throw new GsdError('not_found', `${ref} is no requirement or decision here. view.subjects lists those there are.`);
  const traced = traceNode(graph, subject);
  const filesOf = fileFinder(graph);
  const phases = traced.phases.map((phase) => ({
    ...phase,
    plans: phase.plans.map((plan) => ({ ...plan, files: filesOf(plan) })),
  }));
  return { ...traced, phases, skipped: graph.skipped };
}
