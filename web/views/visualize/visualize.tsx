import type { ComponentChildren } from 'preact';
import { link, type Route } from '../../route.ts';
import { Heading, Tabs } from '../../ui/parts.tsx';
import { inWords } from '../../ui/words.ts';
import { Dependencies } from './dependencies.tsx';
import { Trace } from './trace.tsx';
import { Waves } from './waves.tsx';

const GRAPHS = [
  { name: 'phases', Content: Dependencies },
  { name: 'waves', Content: Waves },
  { name: 'trace', Content: Trace },
] as const;

export function Visualize({ route }: { route: Route }): ComponentChildren {
  const graph = GRAPHS.find(({ name }) => name === route.path) ?? GRAPHS[0];
  const tabs = GRAPHS.map(({ name }) => ({
    name: inWords(name),
    href: link('visualize', name),
    current: name === graph.name,
  }));
  return (
    <div class="view fills visualize">
      <Heading title="Visualize">
        <Tabs label="Graphs" tabs={tabs} />
      </Heading>
      <graph.Content route={route} />
    </div>
  );
}
