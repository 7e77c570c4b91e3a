import { parsePhaseId, samePhase } from '../../documents/phase-id.ts';
import { GsdError } from '../../errors.ts';
import type { Project } from '../../project/project.ts';
import { requirePhase } from '../phases.ts';
import {
  edgeKey,
  type Graph,
  type GraphEdge,
  type GraphNode,
  groupBy,
  type NodeKind,
  type Place,
  type Relation,
} from './model.ts';

/** `verified` and `failed` are a report's word on this very thing. The two `phase_` verdicts are only its phase's. */
export type TraceVerdict = 'verified' | 'failed' | 'awaiting_person' | 'phase_passed' | 'phase_has_gaps' | 'unverified';

export interface TracedCommit {
  hash: string;
  subject: string;
  status: string;
  /** Its message names the thing traced. */
  cites: boolean;
  /** Where a summary records it. Null when only its subject ties it to the plan. */
  recorded_at: Place | null;
}

export interface TracedPlan {
  id: string;
  path: string;
  executed: boolean;
  promised_at: (Place & { match: string }) | null;
  /** Where the summary mentions it. */
  reported_at: Place | null;
  commits: TracedCommit[];
}

export interface TracedPhase {
  phase: string;
  name: string;
  directory: string | null;
  archived: string | null;
  /** Where the roadmap, the traceability table or CONTEXT.md gives it to this phase. */
  assigned_at: Place | null;
  plans: TracedPlan[];
  verdict: TraceVerdict;
  verdict_at: Place | null;
}

export interface Traced {
  kind: NodeKind;
  id: string;
  text: string;
  status: string | null;
  milestone: string | null;
  defined_at: Place | null;
  phases: TracedPhase[];
}

const placeOf = ({ file, line }: Partial<Place> = {}): Place | null => (file && line ? { file, line } : null);

const PHASE_VERDICTS: Record<string, TraceVerdict> = {
  passed: 'phase_passed',
  gaps_found: 'phase_has_gaps',
  human_needed: 'awaiting_person',
};

function verdictOf(phase: GraphNode, mention: GraphEdge | undefined): Pick<TracedPhase, 'verdict' | 'verdict_at'> {
  const general = PHASE_VERDICTS[phase.status ?? ''] ?? 'unverified';
  const open = mention?.detail === 'open' && general !== 'phase_passed' ? 'awaiting_person' : undefined;
  const own = mention?.detail === 'passed' ? 'verified' : mention?.detail === 'failed' ? 'failed' : open;
  return { verdict: own ?? general, verdict_at: placeOf(own ? mention : phase.report) };
}

/** Walks the graph outward from one node, so that a trace costs no more than its answer. */
class Tracer {
  private readonly graph: Graph;
  private readonly into: Map<string, GraphEdge[]>;
  private readonly plansOf: Map<string, GraphEdge[]>;
  private readonly order: Map<string, number>;

  constructor(graph: Graph) {
    const edges = [...graph.edges.values()];
    this.graph = graph;
    this.into = groupBy(edges, ({ relation, target }) => `${relation} ${target}`);
    this.plansOf = groupBy(
      edges.filter(({ relation }) => relation === 'implements'),
      ({ source }) => source,
    );
    this.order = new Map([...graph.nodes.keys()].map((id, place) => [id, place]));
  }

  /** The nodes that have a relation to `target`, each with its edge. */
  private sources(target: GraphNode, ...relations: Relation[]): Map<GraphNode, GraphEdge> {
    const edges = relations.flatMap((relation) => this.into.get(`${relation} ${target.id}`) ?? []);
    return new Map(
      edges.flatMap((edge) => {
        const node = this.graph.nodes.get(edge.source);
        return node ? [[node, edge] as const] : [];
      }),
    );
  }

  private inOrder(nodes: GraphNode[]): GraphNode[] {
    return [...new Set(nodes)].sort((a, b) => (this.order.get(a.id) ?? 0) - (this.order.get(b.id) ?? 0));
  }

  private edge(from: GraphNode, relation: Relation, to: GraphNode): GraphEdge | undefined {
    return this.graph.edges.get(edgeKey({ source: from.id, relation, target: to.id }));
  }

  private tracePlan(subject: GraphNode, plan: GraphNode): TracedPlan {
    const promise = this.edge(plan, 'promises', subject);
    const delivery = this.edge(plan, 'delivers', subject);
    const promised = placeOf(promise);
    // Git says which commits changed a file, where it has them. Otherwise all of a plan's commits served what it took on.
    const hadPart = (commit: GraphNode): unknown => {
      if (subject.kind !== 'file') return promise ?? delivery ?? this.edge(commit, 'cites', subject);
      return commit.status === 'not_in_history' ? delivery : this.edge(commit, 'changes', subject);
    };
    return {
      id: plan.name,
      path: plan.file ?? '',
      executed: plan.status === 'executed',
      promised_at: promised && { ...promised, match: promise?.detail ?? 'id' },
      reported_at: placeOf(delivery),
      commits: [...this.sources(plan, 'implements')]
        .filter(([commit]) => hadPart(commit))
        .map(([commit, edge]) => ({
          hash: commit.name,
          subject: commit.label,
          status: commit.status ?? 'in_history',
          cites: this.edge(commit, 'cites', subject) !== undefined,
          recorded_at: placeOf(edge),
        })),
    };
  }

  trace(subject: GraphNode, isWanted: (phase: GraphNode) => boolean): Traced {
    const throughCommits = [...this.sources(subject, 'cites', 'changes').keys()]
      .flatMap(({ id }) => this.plansOf.get(id) ?? [])
      .flatMap(({ target }) => this.graph.nodes.get(target) ?? []);
    const plans = this.inOrder([...this.sources(subject, 'promises', 'delivers').keys(), ...throughCommits]);
    const phaseOf = (plan: GraphNode): GraphNode[] => [...this.sources(plan, 'contains').keys()];
    const plansByPhase = groupBy(plans, (plan) => phaseOf(plan)[0]?.id ?? '');
    const assigned = this.sources(subject, 'owes', 'decides');
    const mentions = this.sources(subject, 'verifies');
    const judging = [...mentions].flatMap(([phase, { detail }]) => (detail ? [phase] : []));
    const phases = this.inOrder([...plans.flatMap(phaseOf), ...assigned.keys(), ...judging])
      .filter(isWanted)
      .map((phase) => ({
        phase: phase.name,
        name: phase.label,
        directory: phase.directory ?? null,
        archived: phase.milestone ?? null,
        assigned_at: placeOf(assigned.get(phase)),
        plans: (plansByPhase.get(phase.id) ?? []).map((plan) => this.tracePlan(subject, plan)),
        ...verdictOf(phase, mentions.get(phase)),
      }));
    const { kind, name, label, status = null, milestone = null } = subject;
    return {
      kind,
      id: name,
      text: kind === 'file' ? '' : label,
      status,
      milestone,
      defined_at: placeOf(subject),
      phases,
    };
  }
}

export const traceNode = (graph: Graph, subject: GraphNode): Traced => new Tracer(graph).trace(subject, () => true);

/** An id in any letter case; else a path; else the files whose path ends so. */
function subjectsOf(project: Project, graph: Graph, typed: string): GraphNode[] {
  const nodes = [...graph.nodes.values()];
  const isNamed = ({ kind, name, aliases = [] }: GraphNode): boolean =>
    (kind === 'requirement' || kind === 'decision') &&
    [name, ...aliases].some((each) => each.toLowerCase() === typed.toLowerCase());
  const named = nodes.filter(isNamed);
  if (named.length) return named;
  const path = project.argument(typed.replaceAll('\\', '/'));
  const exact = graph.nodes.get(`file:${path}`);
  return exact ? [exact] : nodes.filter(({ kind, name }) => kind === 'file' && name.endsWith(`/${path}`));
}

/** A number takes in every milestone's phase of that number; a folder's name or path, just that one. */
function phaseFilter(project: Project, graph: Graph, typed: string): (phase: GraphNode) => boolean {
  const id = parsePhaseId(typed);
  if (!id || id.number === null) {
    const { folder, id: found } = requirePhase(project, typed);
    return ({ directory, name }) => (folder ? directory === folder.path : name === found.text);
  }
  const fits = ({ kind, name }: GraphNode): boolean => {
    const own = kind === 'phase' && parsePhaseId(name);
    return own ? samePhase(own, id) : false;
  };
  if ([...graph.nodes.values()].some(fits)) return fits;
  throw new GsdError(
    'phase_not_found',
    `No phase, current or archived, is numbered ${typed}. Leave --phase out to see all.`,
  );
}

/** Everything that a name means, each with the phases that had a part in it. */
export function traceIn(project: Project, graph: Graph, typed: string, phase: string | undefined): Traced[] {
  const isWanted = phase ? phaseFilter(project, graph, phase) : () => true;
  const tracer = new Tracer(graph);
  return subjectsOf(project, graph, typed)
    .map((subject) => tracer.trace(subject, isWanted))
    .filter(({ phases }) => !phase || phases.length);
}
