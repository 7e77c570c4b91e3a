import { graphlib, layout } from '@dagrejs/dagre';
import type { IconName } from '../ui/icon.tsx';
import type { Tone } from '../ui/parts.tsx';

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export interface GraphNode {
  id: string;
  title: string;
  /** A second line. Without one, the node is half as high. */
  detail?: string;
  tone: Tone;
  icon?: IconName;
  /** What the tone means, for those who cannot see it. */
  status?: string;
  width: number;
  /** It belongs elsewhere, and is here only because an edge leads to it. */
  outside?: boolean;
  /** The name of its row or column. */
  band?: string;
}

export interface GraphEdge {
  from: string;
  to: string;
  /** How many rows or columns it crosses, at least. */
  span?: number;
  /** It only holds a node in its place. */
  hidden?: boolean;
}

export interface Graph {
  direction: 'down' | 'right';
  nodes: GraphNode[];
  edges: GraphEdge[];
}

/** The point is its centre. */
export type Placed = GraphNode & Point & Size;

export interface Layout extends Size {
  /** In reading order. */
  nodes: Placed[];
  edges: (GraphEdge & { path: string })[];
  bands: (Point & { name: string })[];
}

/** An edge runs straight for the length of its head. */
const ARROW = 7;
const BAND_ROOM = { down: 76, right: 28 };

/** A curve through the points, which leaves and meets each along the graph's direction. */
function curve(points: readonly Point[], down: boolean): string {
  const steps = points.map(({ x, y }, at) => {
    const last = points[at - 1];
    if (!last) return `M${x} ${y}`;
    const [midX, midY] = [(last.x + x) / 2, (last.y + y) / 2];
    return down ? `C${last.x} ${midY} ${x} ${midY} ${x} ${y}` : `C${midX} ${last.y} ${midX} ${y} ${x} ${y}`;
  });
  return steps.join('');
}

export function layOut({ direction, nodes, edges }: Graph): Layout {
  const down = direction === 'down';
  const room = nodes.some(({ band }) => band) ? BAND_ROOM[direction] : 0;
  const graph = new graphlib.Graph().setGraph({
    rankdir: down ? 'TB' : 'LR',
    ranksep: down ? (edges.length < nodes.length ? 26 : 44) : 44,
    nodesep: down ? 20 : 10,
    edgesep: 10,
    marginx: down ? room : 0,
    marginy: down ? 0 : room,
  });
  // Nodes go by their place, since the library keeps them in plain objects, where an id such as `constructor` is taken.
  const places = new Map(nodes.map(({ id }, at) => [id, `n${at}`]));
  const placeOf = (id: string): string => places.get(id) ?? '';
  const joined = edges.filter(({ from, to }) => from !== to && places.has(from) && places.has(to));
  for (const { id, width, detail } of nodes) graph.setNode(placeOf(id), { width, height: detail ? 50 : 30 });
  // Of nodes that could stand either way round, the library puts first the one whose edge came last.
  for (const { from, to, span = 1 } of joined.toReversed()) graph.setEdge(placeOf(from), placeOf(to), { minlen: span });
  layout(graph);

  const box = (id: string): Point & Size => graph.node(placeOf(id));
  const port = ({ x, y, width, height }: Point & Size, side: 1 | -1): Point =>
    down ? { x, y: y + (side * height) / 2 } : { x: x + (side * width) / 2, y };
  const placed = nodes
    .map((node) => ({ ...node, ...box(node.id) }))
    .sort((a, b) => (down ? a.y - b.y || a.x - b.x : a.x - b.x || a.y - b.y));
  const pathOf = ({ from, to }: GraphEdge): string => {
    const points: Point[] = graph.edge(placeOf(from), placeOf(to)).points;
    const [start, end] = [box(from), box(to)];
    // In a cycle, one edge runs against the others.
    const side = (down ? end.y > start.y : end.x > start.x) ? 1 : -1;
    // Every second point is in a row that the edge passes: it goes straight through that, between the nodes.
    const passes = points
      .slice(2, -2)
      .filter((_, at) => at % 2 === 0)
      .flatMap((point) => {
        const row = placed.find(({ x, y }) => (down ? y === point.y : x === point.x));
        const gap = { width: row?.width ?? 0, height: row?.height ?? 0, ...point };
        return [port(gap, side > 0 ? -1 : 1), port(gap, side)];
      });
    const behind = side > 0 ? -1 : 1;
    const approach = port({ ...end, width: end.width + 2 * ARROW, height: end.height + 2 * ARROW }, behind);
    return curve([port(start, side), ...passes, approach, port(end, behind)], down);
  };
  const bands = new Map(placed.flatMap((node) => (node.band ? [[node.band, node] as const] : [])));
  return {
    width: graph.graph().width - (down ? room : 0),
    height: graph.graph().height - (down ? 0 : room),
    nodes: placed,
    edges: joined.filter(({ hidden }) => !hidden).map((edge) => ({ ...edge, path: pathOf(edge) })),
    bands: [...bands].map(([name, { x, y, width }]) => ({
      name,
      ...(down ? { x: 0, y: y + 4 } : { x: x - width / 2, y: 12 }),
    })),
  };
}
