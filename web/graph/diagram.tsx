import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { IconButton } from '../ui/parts.tsx';
import { type Camera, fitted, opening, showing, zoomed } from './camera.ts';
import { followGestures } from './gestures.ts';
import { type Graph, type Layout, layOut, type Placed, type Size } from './layout.ts';
import { nodeFace } from './node.tsx';

const ZOOM_STEP = 1.3;
/** Any smaller, the names of rows and columns would run into each other. */
const BANDS_FROM = 0.5;
const PINNED = { left: 10, top: 20 };

const ARROWS: Record<string, ['x' | 'y', number] | undefined> = {
  ArrowLeft: ['x', -1],
  ArrowRight: ['x', 1],
  ArrowUp: ['y', -1],
  ArrowDown: ['y', 1],
};

/** Along the graph's direction, the nearest node of the next rank. Across it, the next in reading order. */
function neighbour(nodes: readonly Placed[], from: Placed, key: string, ranks: 'x' | 'y'): Placed | undefined {
  const [axis, sign] = ARROWS[key] ?? [];
  if (!axis || !sign) return key === 'Home' ? nodes[0] : key === 'End' ? nodes.at(-1) : undefined;
  if (axis !== ranks) return nodes[nodes.indexOf(from) + sign] ?? from;
  const ahead = (node: Placed): number => (node[axis] - from[axis]) * sign;
  const away = (node: Placed): number => Math.hypot(node.x - from.x, node.y - from.y);
  return nodes.filter((node) => ahead(node) > 0).sort((a, b) => ahead(a) - ahead(b) || away(a) - away(b))[0] ?? from;
}

/** The names of rows or columns. Once they reach the frame's edge they stay there, on a strip that the graph moves under. */
function bandNames(bands: Layout['bands'], { x, y, scale }: Camera, areRows: boolean): ComponentChildren {
  const places = bands.map((band) => ({ name: band.name, left: x + band.x * scale, top: y + band.y * scale }));
  const isPinned = places.some(({ left, top }) => (areRows ? left < PINNED.left : top < PINNED.top));
  return (
    <>
      {isPinned && <rect class="strip" width={areRows ? 62 : '100%'} height={areRows ? '100%' : 30} />}
      {places.map(({ name, left, top }) => (
        <text
          key={name}
          class="band"
          x={areRows ? Math.max(left, PINNED.left) : left}
          y={areRows ? top : Math.max(top, PINNED.top)}
        >
          {name}
        </text>
      ))}
    </>
  );
}

interface Props {
  label: string;
  graph: Graph;
  selected: string | undefined;
  onSelect(id: string): void;
}

/** A graph to pan, zoom and pick from. The camera stays where it is when the graph changes; a new `key` resets it. */
export function Diagram({ label, graph, selected, onSelect }: Props): ComponentChildren {
  const drawing = useMemo(() => layOut(graph), [JSON.stringify(graph)]);
  const faces = useMemo(() => drawing.nodes.map(nodeFace), [drawing]);
  const frame = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState<Size>({ width: 0, height: 0 });
  const [moved, setMoved] = useState<Camera>();
  const current = drawing.nodes.find(({ id }) => id === selected) ?? drawing.nodes[0];
  const start = useMemo(() => opening(drawing, size, current ?? { x: 0, y: 0 }), [size]);
  const latest = useRef(start);
  latest.current = start;
  const camera = moved ?? start;
  const move = (change: (camera: Camera) => Camera): void => setMoved((old) => change(old ?? latest.current));

  useLayoutEffect(() => {
    const element = frame.current;
    if (!element) return;
    const measure = (): void => setSize({ width: element.clientWidth, height: element.clientHeight });
    const sizes = new ResizeObserver(measure);
    const stopGestures = followGestures(element, move);
    sizes.observe(element);
    measure();
    return () => {
      sizes.disconnect();
      stopGestures();
    };
  }, []);

  const zoom = (factor: number) => () => move((old) => zoomed(old, factor, { x: size.width / 2, y: size.height / 2 }));
  const fit = (): void => setMoved(fitted(drawing, size));
  function onKeyDown(event: KeyboardEvent): void {
    if (!current || event.ctrlKey || event.metaKey || event.altKey) return;
    const action = { '+': zoom(ZOOM_STEP), '=': zoom(ZOOM_STEP), '-': zoom(1 / ZOOM_STEP), '0': fit }[event.key];
    const next = neighbour(drawing.nodes, current, event.key, graph.direction === 'down' ? 'y' : 'x');
    if (action || next) event.preventDefault();
    action?.();
    if (next) frame.current?.querySelectorAll<SVGElement>('.node')[drawing.nodes.indexOf(next)]?.focus();
  }

  const isLit = ({ from, to }: { from: string; to: string }): boolean => from === current?.id || to === current?.id;
  return (
    <div class="diagram">
      <div class="frame" ref={frame}>
        {/* biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: its nodes are options, chosen by key */}
        <svg role="listbox" aria-label={label} onKeyDown={onKeyDown}>
          <defs>
            {['arrow', 'arrow-lit'].map((id) => (
              <marker
                key={id}
                id={id}
                viewBox="0 0 8 8"
                refX="7.5"
                refY="4"
                markerWidth="5"
                markerHeight="5"
                orient="auto"
              >
                <path d="M0 0 8 4 0 8Z" />
              </marker>
            ))}
          </defs>
          <g class="scene" transform={`translate(${camera.x} ${camera.y}) scale(${camera.scale})`}>
            {[...drawing.edges.filter((edge) => !isLit(edge)), ...drawing.edges.filter(isLit)].map((edge) => (
              <path class={isLit(edge) ? 'edge lit' : 'edge'} d={edge.path} />
            ))}
            <g>
              {drawing.nodes.map((node, at) => (
                <g
                  key={node.id}
                  class={`node tone-${node.tone}${node.outside ? ' outside' : ''}`}
                  role="option"
                  aria-selected={node === current}
                  aria-label={[node.title, node.detail, node.status, node.band].filter(Boolean).join(', ')}
                  tabindex={node === current ? 0 : -1}
                  transform={`translate(${node.x - node.width / 2} ${node.y - node.height / 2})`}
                  onClick={() => onSelect(node.id)}
                  onFocus={({ currentTarget }) => {
                    if (!currentTarget.matches(':focus-visible')) return;
                    onSelect(node.id);
                    move((old) => showing(old, size, node));
                  }}
                >
                  {faces[at]}
                </g>
              ))}
            </g>
          </g>
          {camera.scale >= BANDS_FROM && bandNames(drawing.bands, camera, graph.direction === 'down')}
        </svg>
      </div>
      <div class="zoom">
        <IconButton icon="minus" label="Zoom out" onClick={zoom(1 / ZOOM_STEP)} />
        <span>{Math.round(camera.scale * 100)}%</span>
        <IconButton icon="plus" label="Zoom in" onClick={zoom(ZOOM_STEP)} />
        <IconButton icon="fit" label="Fit the graph" onClick={fit} />
      </div>
    </div>
  );
}
