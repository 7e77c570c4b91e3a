import type { ComponentChildren } from 'preact';
import type { PhaseView, PlanDetail } from '../../../sdk/src/engine/views/phase.ts';
import type { RoadmapView } from '../../../sdk/src/engine/views/roadmap.ts';
import { useQuery } from '../../api/use-query.ts';
import type { GraphEdge } from '../../graph/layout.ts';
import { plain } from '../../markdown/inline.tsx';
import { link, type Route } from '../../route.ts';
import { Place } from '../../ui/parts.tsx';
import { Picker } from '../../ui/picker.tsx';
import { Empty, Loaded, Problems } from '../../ui/states.tsx';
import { counted } from '../../ui/words.ts';
import { NoPhases } from '../no-phases.tsx';
import { byRelevance, isOpen, milestoneTitle, phaseLook, planLook } from '../phases.ts';
import { type Inspected, Stage } from './stage.tsx';

function inspected(plan: PlanDetail): Inspected {
  const { id, path, summary, objective, wave, after, tasks, has_checkpoint } = plan;
  const { tone, label } = planLook(plan);
  const title = [id, tasks ? counted(tasks, 'task') : '', has_checkpoint && 'checkpoint'].filter(Boolean).join(' · ');
  const band = wave === null ? 'No wave' : `Wave ${wave}`;
  return {
    node: { id, title, detail: plain(objective ?? label), tone, status: label, width: 230, band },
    title: `Plan ${id}`,
    text: objective,
    links: [
      after.length > 0 && <span>After {after.join(', ')}</span>,
      <Place file={path} />,
      summary && <Place file={summary} />,
    ],
  };
}

/** Each wave is a row. A plan that waits for none in the row above is held in its own by a hidden edge. */
function edgesOf(plans: readonly PlanDetail[]): GraphEdge[] {
  const waves = [...new Set(plans.map(({ wave }) => wave ?? Infinity))].sort((a, b) => a - b);
  const rows = new Map(plans.map(({ id, wave }) => [id, waves.indexOf(wave ?? Infinity)]));
  return plans.flatMap(({ id, after }) => {
    const rowsAbove = (other: string): number => (rows.get(id) ?? 0) - (rows.get(other) ?? 0);
    const edges = after.map((from) => ({ from, to: id, span: rowsAbove(from) }));
    const above = plans.filter((other) => rowsAbove(other.id) === 1);
    const isHeld = edges.some(({ span }) => span === 1);
    return [...edges, ...(isHeld ? [] : above.map((other) => ({ from: other.id, to: id, hidden: true })))];
  });
}

function WaveGraph({ phase }: { phase: string }): ComponentChildren {
  const content = ({ plans, problems, number }: PhaseView): ComponentChildren => (
    <>
      <Problems all={problems} />
      {plans.length ? (
        <Stage
          label={`Waves of phase ${number}`}
          direction="down"
          items={plans.map(inspected)}
          edges={edgesOf(plans)}
        />
      ) : (
        <Empty icon="visualize" title={`Phase ${number} has no plans`}>
          <p>A wave is the plans that can run side by side.</p>
        </Empty>
      )}
    </>
  );
  return <Loaded answer={useQuery('view.phase', { phase })}>{content}</Loaded>;
}

export function Waves({ route }: { route: Route }): ComponentChildren {
  function content({ milestones, problems }: RoadmapView): ComponentChildren {
    const all = byRelevance(milestones).flatMap((milestone) =>
      milestone.phases.map((phase) => ({ ...phase, group: milestoneTitle(milestone), current: milestone.current })),
    );
    const planned = all.filter(({ plans }) => plans.length);
    const usual = planned.find((phase) => phase.current && isOpen(phase)) ?? planned[0] ?? all[0];
    const current = route.params.phase ?? usual?.ref;
    if (!current) return [<Problems all={problems} />, <NoPhases />];
    const choices = all.map((phase) => ({
      key: phase.ref,
      href: link('visualize', 'waves', { phase: phase.ref }),
      id: phase.number,
      text: phase.name,
      group: phase.group,
      look: phaseLook(phase),
      note: phase.plans.length ? String(phase.plans.length) : '',
    }));
    return (
      <div class="split">
        <Picker what="phases" choices={choices} current={current} />
        <div class="stage">
          <WaveGraph key={current} phase={current} />
        </div>
      </div>
    );
  }
  return <Loaded answer={useQuery('view.roadmap', {})}>{content}</Loaded>;
}
