import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { Diagram } from '../../graph/diagram.tsx';
import type { GraphEdge, GraphNode } from '../../graph/layout.ts';
import { Phrase } from '../../markdown/inline.tsx';
import { Badge } from '../../ui/parts.tsx';

/** A node, with what is shown under the graph while it is selected. */
export interface Inspected {
  node: GraphNode;
  title: string;
  text?: string | null;
  links: ComponentChildren[];
}

interface Props {
  label: string;
  direction: 'down' | 'right';
  items: Inspected[];
  edges: GraphEdge[];
  /** The id of the node selected at first. */
  start?: string;
}

export function Stage({ label, direction, items, edges, start }: Props): ComponentChildren {
  const [selected, select] = useState(start);
  const item = items.find(({ node }) => node.id === selected) ?? items[0];
  const graph = { direction, edges, nodes: items.map(({ node }) => node) };
  return (
    <>
      <Diagram label={label} graph={graph} selected={item?.node.id} onSelect={select} />
      {item && (
        <section class="inspector" aria-label="Selected">
          <div class="controls">
            <h2>{item.title}</h2>
            {item.node.status && <Badge tone={item.node.tone} label={item.node.status} />}
          </div>
          <div class="controls links">{item.links}</div>
          {item.text && (
            <p class="muted">
              <Phrase text={item.text} />
            </p>
          )}
        </section>
      )}
    </>
  );
}
