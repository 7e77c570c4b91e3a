import type { ComponentChildren } from 'preact';
import type { DependencyView } from '../../../sdk/src/engine/views/dependencies.ts';
import type { MilestoneRow, PhaseRow, RoadmapView } from '../../../sdk/src/engine/views/roadmap.ts';
import { useQuery } from '../../api/use-query.ts';
import { plain } from '../../markdown/inline.tsx';
import { link, type Route } from '../../route.ts';
import { Place } from '../../ui/parts.tsx';
import { Picker } from '../../ui/picker.tsx';
import { Loaded, Notice, Problems } from '../../ui/states.tsx';
import { counted } from '../../ui/words.ts';
import { NoPhases } from '../no-phases.tsx';
import { byRelevance, isOpen, milestoneKey, milestoneLook, milestoneTitle, phaseLook, plansDone } from '../phases.ts';
import { type Inspected, Stage } from './stage.tsx';

const ALL = 'all';

/** The phases as nodes. Each names its milestone if the graph is not of that milestone alone. */
function inspected(
  phase: PhaseRow,
  milestone: MilestoneRow,
  scope: MilestoneRow | undefined,
  needs: string[],
): Inspected {
  const { ref, number, name, goal, plans, defined } = phase;
  const { tone, label } = phaseLook(phase);
  const outside = scope !== undefined && scope !== milestone;
  const facts = [
    scope !== milestone && milestoneKey(milestone),
    label,
    plans.length > 0 && `${plansDone(phase)}/${counted(plans.length, 'plan')}`,
  ];
  return {
    node: {
      id: ref,
      title: `${number} · ${plain(name)}`,
      detail: facts.filter(Boolean).join(' · '),
      tone,
      status: label,
      width: 260,
      outside,
    },
    title: `Phase ${number}: ${name}`,
    text: goal,
    links: [
      needs.length > 0 && <span>Depends on {needs.join(', ')}</span>,
      outside && (
        <a href={link('visualize', 'phases', { milestone: milestoneKey(milestone) })}>
          Go to {milestoneTitle(milestone)}
        </a>
      ),
      <a href={link('roadmap', '', { phase: ref })}>In the roadmap</a>,
      plans.length > 0 && <a href={link('visualize', 'waves', { phase: ref })}>Waves</a>,
      defined && <Place {...defined} />,
    ],
  };
}

function PhaseGraph(props: {
  milestones: MilestoneRow[];
  scope?: MilestoneRow;
  view: DependencyView;
}): ComponentChildren {
  const { milestones, scope, view } = props;
  const all = milestones.flatMap((milestone) => milestone.phases.map((phase) => ({ phase, milestone })));
  const numbers = new Map(all.map(({ phase }) => [phase.ref, phase.number]));
  const own = new Set(scope?.phases.map(({ ref }) => ref) ?? numbers.keys());
  const edges = view.dependencies
    .filter(({ phase }) => own.has(phase))
    .map(({ phase, depends_on }) => ({ from: depends_on, to: phase }));
  const shown = all.filter(({ phase }) => own.has(phase.ref) || edges.some(({ from }) => from === phase.ref));
  const needsOf = ({ ref }: PhaseRow): string[] =>
    view.dependencies.flatMap(({ phase, depends_on }) => (phase === ref && numbers.get(depends_on)) || []);
  // Phases that no edge touches would stand side by side in one endless row, so they are stacked in their order.
  const alone = shown.filter(({ phase: { ref } }) => !edges.some(({ from, to }) => from === ref || to === ref));
  const stacking = alone
    .slice(1)
    .map(({ phase }, at) => ({ from: alone[at]?.phase.ref ?? '', to: phase.ref, hidden: true }));
  const { phases = [] } = scope ?? milestones.find(({ current }) => current) ?? {};
  return (
    <>
      {!edges.length && shown.length > 1 && (
        <Notice tone="info">No roadmap says what these phases depend on, so they are only listed.</Notice>
      )}
      <Stage
        label="Phase dependencies"
        direction="down"
        items={shown.map(({ phase, milestone }) => inspected(phase, milestone, scope, needsOf(phase)))}
        edges={[...edges, ...stacking]}
        start={(phases.find(isOpen) ?? phases[0])?.ref}
      />
    </>
  );
}

export function Dependencies({ route }: { route: Route }): ComponentChildren {
  const [roadmap, dependencies] = [useQuery('view.roadmap', {}), useQuery('view.dependencies', {})];
  function content({ milestones, problems }: RoadmapView): ComponentChildren {
    const listed = byRelevance(milestones).filter(({ phases }) => phases.length);
    if (!listed.length) return [<Problems all={problems} />, <NoPhases />];
    const wanted = route.params.milestone;
    const scope = wanted === ALL ? undefined : (listed.find((each) => milestoneKey(each) === wanted) ?? listed[0]);
    const choice = (key: string, text: string, count: number) => ({
      key,
      href: link('visualize', 'phases', { milestone: key }),
      text,
      note: String(count),
    });
    const choices = [
      { ...choice(ALL, 'All milestones', listed.flatMap(({ phases }) => phases).length), id: '' },
      ...listed.map((each) => ({
        ...choice(milestoneKey(each), each.name, each.phases.length),
        id: each.version ?? '',
        look: milestoneLook(each) ?? { tone: 'idle' as const, label: '' },
      })),
    ];
    const current = scope ? milestoneKey(scope) : ALL;
    return (
      <div class="split">
        <Picker what="milestones" choices={choices} current={current} />
        <div class="stage">
          <Problems all={problems} />
          <Loaded answer={dependencies}>
            {(view) => <PhaseGraph key={current} milestones={milestones} scope={scope} view={view} />}
          </Loaded>
        </div>
      </div>
    );
  }
  return <Loaded answer={roadmap}>{content}</Loaded>;
}
