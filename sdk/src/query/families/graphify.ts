import { buildGraph } from '../../engine/graph/build.ts';
import { type Graph, groupBy } from '../../engine/graph/model.ts';
import { searchGraph } from '../../engine/graph/search.ts';
import {
  type Changes,
  type Contents,
  changesBetween,
  contentsOf,
  graphPath,
  loadGraph,
  saveGraph,
} from '../../engine/graph/store.ts';
import { pagedData } from '../../engine/paged-data.ts';
import { GsdError } from '../../errors.ts';
import { loadConfig } from '../../project/config.ts';
import { isRepository } from '../../project/git.ts';
import type { Project } from '../../project/project.ts';
import { commitOf, countCommits } from '../../project/repository.ts';
import { change } from '../../project/transaction.ts';
import { defineQuery } from '../define.ts';
import { anyText, integer, oneOf, optional, page } from '../input.ts';

const CHARACTERS_PER_TOKEN = 4;
const DEFAULT_BUDGET = 1_700;

function requireEnabled(project: Project): void {
  if (loadConfig(project).get('graphify.enabled')) return;
  throw new GsdError(
    'feature_disabled',
    'graphify.enabled is false. Turn it on with config-set graphify.enabled true.',
  );
}

const headOf = async (project: Project): Promise<string | null> =>
  ((await isRepository(project)) && (await commitOf(project, 'HEAD'))) || null;

function compare(stored: Contents, graph: Graph): Record<'nodes' | 'edges', Changes> & { differs: boolean } {
  const now = contentsOf(graph);
  const [nodes, edges] = [changesBetween(stored.nodes, now.nodes), changesBetween(stored.edges, now.edges)];
  return { nodes, edges, differs: [...Object.values(nodes), ...Object.values(edges)].some(({ length }) => length) };
}

const counts = ({ added, removed, changed }: Changes): Record<keyof Changes, number> => ({
  added: added.length,
  removed: removed.length,
  changed: changed.length,
});

export const build = defineQuery({
  name: 'graphify.build',
  summary:
    'Stores the graph of requirements, decisions, phases, plans, files and commits under .planning/graphs/, as the baseline for graphify.diff and graphify.status.',
  input: { mode: optional(oneOf(['snapshot'], 'Changes nothing: every build is the snapshot')) },
  positional: ['mode'],
  writes: true,
  async run(_, project) {
    requireEnabled(project);
    const graph = await buildGraph(project);
    const stamp = { built_at: project.host.now().toISOString(), commit: await headOf(project) };
    change(project, (tx) => saveGraph(tx, graph, stamp));
    const kinds = groupBy(graph.nodes.values(), ({ kind }) => kind);
    return {
      saved: true,
      path: graphPath(project),
      timestamp: stamp.built_at,
      node_count: graph.nodes.size,
      edge_count: graph.edges.size,
      by_kind: Object.fromEntries([...kinds].map(([kind, { length }]) => [kind, length])),
      skipped: graph.skipped,
    };
  },
  raw: ({ path }) => path,
});

export const query = defineQuery({
  name: 'graphify.query',
  summary:
    'The nodes whose name or text has every word of a term, with their edges and neighbours. It reads the project afresh.',
  input: {
    term: optional(anyText('The words to look for')),
    budget: optional(integer(`About how many tokens to print; ${DEFAULT_BUDGET} by default`, 1)),
  },
  positional: ['...term'],
  async run({ term, budget = DEFAULT_BUDGET }, project) {
    requireEnabled(project);
    if (!term?.trim())
      throw new GsdError('graphify_invalid_query', 'The term is empty. Give an id, a path or a few words.');
    return { term, ...searchGraph(await buildGraph(project), term, budget * CHARACTERS_PER_TOKEN) };
  },
});

export const status = defineQuery({
  name: 'graphify.status',
  summary: 'When the graph was stored, and its size. stale means that a build now would give other nodes or edges.',
  input: {},
  async run(_, project) {
    requireEnabled(project);
    const stored = loadGraph(project);
    if (!stored) return { exists: false as const, message: 'No graph is stored. graphify build stores one.' };
    const head = await headOf(project);
    const then = head && stored.commit && (await commitOf(project, stored.commit));
    const behind = then ? await countCommits(project, `${then}..${head}`) : null;
    return {
      exists: true as const,
      path: graphPath(project),
      last_build: stored.built_at,
      age_hours: Math.max(0, Math.round((project.host.now().getTime() - Date.parse(stored.built_at)) / 3_600_000)),
      node_count: stored.nodes.size,
      edge_count: stored.edges.size,
      // Every edge of this graph joins two nodes.
      hyperedge_count: 0,
      stale: compare(stored, await buildGraph(project)).differs,
      built_at_commit: stored.commit,
      current_commit: head,
      commits_behind: behind,
      commit_stale: behind === null ? null : behind > 0,
    };
  },
  raw: (result) => (result.exists ? (result.stale ? 'stale' : 'current') : 'missing'),
});

export const diff = defineQuery({
  name: 'graphify.diff',
  summary: 'The nodes and edges that were added, removed or changed since graphify.build last ran.',
  input: { page: page() },
  async run(input, project) {
    requireEnabled(project);
    const stored = loadGraph(project);
    if (!stored)
      throw new GsdError('graphify_no_graph', `${graphPath(project)} does not exist. Run graphify build first.`);
    const { nodes, edges } = compare(stored, await buildGraph(project));
    const lines = [nodes, edges].flatMap((changes) =>
      Object.entries(changes).flatMap(([how, keys]) => keys.map((key) => `${how} ${key}`)),
    );
    return {
      nodes: counts(nodes),
      edges: counts(edges),
      timestamp: stored.built_at,
      rendered: pagedData(lines, input.page, 'Nothing has changed since the graph was stored.'),
    };
  },
  raw: ({ rendered }) => rendered,
});
