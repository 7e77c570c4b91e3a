import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { MilestoneRow, PhaseRow, RoadmapView } from '../../../sdk/src/engine/views/roadmap.ts';
import { useQuery } from '../../api/use-query.ts';
import { Phrase } from '../../markdown/inline.tsx';
import { go, type Route, withParams } from '../../route.ts';
import { Fold, unfold } from '../../ui/fold.tsx';
import { Badge, Heading, Mark, Meter, SearchBox } from '../../ui/parts.tsx';
import { Empty, Loaded, Problems } from '../../ui/states.tsx';
import { counted, matches } from '../../ui/words.ts';
import { NoPhases } from '../no-phases.tsx';
import { byRelevance, isOpen, milestoneKey, milestoneLook, milestoneTitle, phaseLook, plansDone } from '../phases.ts';
import { WorkstreamHint } from '../workstream-hint.tsx';
import { PhaseDetails } from './phase.tsx';

function Phase({ phase }: { phase: PhaseRow }): ComponentChildren {
  const { ref, number, name, plans, standing } = phase;
  const summary = (
    <>
      <Mark {...phaseLook(phase)} label="" />
      <span class="id">{number}</span>{' '}
      <span class="clipped">
        <Phrase text={name} />
      </span>{' '}
      <span class="pushed muted">{standing}</span>{' '}
      <span class="tally">{plans.length > 0 && `${plansDone(phase)}/${counted(plans.length, 'plan')}`}</span>
    </>
  );
  return (
    <Fold name={ref} kind="phase" summary={summary}>
      <PhaseDetails phase={ref} />
    </Fold>
  );
}

function Milestone(props: {
  milestone: MilestoneRow;
  shown: PhaseRow[];
  filter: string;
  first: boolean;
}): ComponentChildren {
  const { milestone, shown, filter, first } = props;
  const { phases, date, current } = milestone;
  const look = milestoneLook(milestone);
  const done = phases.filter((phase) => !isOpen(phase)).length;
  const summary = (
    <>
      <h2 class="clipped">{milestoneTitle(milestone)}</h2>
      {look && <Badge {...look} />}
      <time>{date}</time>
      <span class="pushed">{phases.length > 0 && <Meter done={done} total={phases.length} label="Phases done" />}</span>
      <span class="tally">{phases.length > 0 && `${done}/${counted(phases.length, 'phase')}`}</span>
    </>
  );
  // Under a filter a milestone is a fold of its own, so that clearing the filter leaves things as they were.
  const name = `${milestoneKey(milestone)}${filter && ` ${filter}`}`;
  return (
    <Fold name={name} kind="card milestone" startsOpen={current || first || filter !== ''} summary={summary}>
      {shown.map((phase) => (
        <Phase key={phase.ref} phase={phase} />
      ))}
      {!shown.length && <p class="quiet">No file lists this milestone's phases.</p>}
    </Fold>
  );
}

function Milestones({
  view,
  filter,
  wanted,
}: {
  view: RoadmapView;
  filter: string;
  wanted?: string;
}): ComponentChildren {
  const list = useRef<HTMLDivElement>(null);
  const holder = view.milestones.find(({ phases }) => phases.some(({ ref }) => ref === wanted));
  const target = holder && wanted;
  useMemo(() => holder && target && unfold(milestoneKey(holder), target), [target]);
  useLayoutEffect(() => {
    const summary = list.current?.querySelector<HTMLElement>(`[data-fold="${CSS.escape(target ?? '')}"] > summary`);
    summary?.focus({ preventScroll: true });
    summary?.scrollIntoView();
  }, [target]);
  const groups = byRelevance(view.milestones)
    .map((milestone) => ({
      milestone,
      shown: milestone.phases.filter(({ number, name, standing }) =>
        matches(`${milestoneTitle(milestone)} ${number} ${name} ${standing}`, filter),
      ),
    }))
    .filter(({ shown }) => shown.length || !filter);
  const first = groups.find(({ shown }) => shown.length);
  return (
    <div class="content milestones" ref={list}>
      <Problems all={view.problems} />
      {first && <WorkstreamHint />}
      {first ? (
        groups.map((group) => (
          <Milestone key={milestoneKey(group.milestone)} {...group} filter={filter} first={group === first} />
        ))
      ) : filter ? (
        <Empty icon="search" title="No phase matches" />
      ) : (
        <NoPhases />
      )}
    </div>
  );
}

export function Roadmap({ route }: { route: Route }): ComponentChildren {
  const [filter, setFilter] = useState('');
  function narrow(text: string): void {
    setFilter(text);
    if (route.params.phase) go(withParams({ phase: undefined }), 'replace');
  }
  return (
    <div class="view">
      <Heading title="Roadmap">
        <span class="pushed">
          <SearchBox label="Filter phases" value={filter} onInput={narrow} />
        </span>
      </Heading>
      <Loaded answer={useQuery('view.roadmap', {})}>
        {(view) => <Milestones view={view} filter={filter.trim()} wanted={route.params.phase} />}
      </Loaded>
    </div>
  );
}
