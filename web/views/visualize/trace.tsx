import type { ComponentChildren } from 'preact';
import type { Subject, TraceView } from '../../../sdk/src/engine/views/trace.ts';
import { type QueryResult, useQuery } from '../../api/use-query.ts';
import { link, type Route } from '../../route.ts';
import { type Choice, Picker } from '../../ui/picker.tsx';
import { Empty, Loaded, Notice, Problems } from '../../ui/states.tsx';
import { Stage } from './stage.tsx';
import { traceGraph } from './trace-graph.tsx';

function choiceOf({ ref, id, text, phase, milestone, plans }: Subject): Choice {
  const group = phase ? `Decisions of phase ${phase.number}` : 'Requirements';
  return {
    key: ref,
    href: link('visualize', 'trace', { subject: ref }),
    id,
    text,
    group: milestone ? `${group}, ${milestone}` : group,
    look: plans ? { tone: 'good', label: 'In a plan' } : { tone: 'idle', label: 'In no plan' },
  };
}

function TraceGraph({ subject }: { subject: string }): ComponentChildren {
  const content = (trace: TraceView): ComponentChildren => (
    <>
      {!trace.phases.some(({ plans }) => plans.length) && <Notice tone="info">No plan cites {trace.id} yet.</Notice>}
      <Stage label={`Trace of ${trace.id}`} direction="right" {...traceGraph(trace)} />
    </>
  );
  return <Loaded answer={useQuery('view.trace', { subject })}>{content}</Loaded>;
}

export function Trace({ route: { params } }: { route: Route }): ComponentChildren {
  function content({ subjects, skipped }: QueryResult<'view.subjects'>): ComponentChildren {
    const problems = <Problems all={skipped.map((message) => ({ message }))} />;
    // The roadmap knows a subject by its id and the file that defines it.
    const named = subjects.find(({ id, file }) => id === params.id && (file ?? undefined) === params.file);
    const usual = subjects.find(({ plans }) => plans) ?? subjects[0];
    const current = params.subject ?? (params.id ? (named?.ref ?? params.id) : usual?.ref);
    if (!current) {
      return [
        problems,
        <Empty icon="target" title="Nothing to trace yet">
          <p>A trace starts from an id in REQUIREMENTS.md, or from a decision in a phase's CONTEXT.md.</p>
        </Empty>,
      ];
    }
    return (
      <div class="split">
        <Picker what="ids" choices={subjects.map(choiceOf)} current={current} />
        <div class="stage">
          {problems}
          <TraceGraph key={current} subject={current} />
        </div>
      </div>
    );
  }
  return <Loaded answer={useQuery('view.subjects', {})}>{content}</Loaded>;
}
