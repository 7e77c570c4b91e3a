import type { ComponentChildren } from 'preact';
import type { Coverage, PhaseView, PlanDetail } from '../../../sdk/src/engine/views/phase.ts';
import { useQuery } from '../../api/use-query.ts';
import { Phrase } from '../../markdown/inline.tsx';
import { link } from '../../route.ts';
import { Badge, type Look, Mark, Place } from '../../ui/parts.tsx';
import { Loaded, Problems } from '../../ui/states.tsx';
import { counted } from '../../ui/words.ts';
import { planLook } from '../phases.ts';

function Group(props: { title: string; aside?: ComponentChildren; rows: ComponentChildren[] }): ComponentChildren {
  if (!props.rows.length) return null;
  return (
    <div>
      <div class="controls subhead">
        <h3>{props.title}</h3>
        {props.aside}
      </div>
      <ul class="rows boxed" aria-label={props.title}>
        {props.rows}
      </ul>
    </div>
  );
}

function planRow(plan: PlanDetail): ComponentChildren {
  const { id, path, summary, objective, wave, tasks, has_checkpoint } = plan;
  const facts = [wave !== null && `Wave ${wave}`, tasks && counted(tasks, 'task'), has_checkpoint && 'checkpoint'];
  return (
    <li key={path}>
      <Mark {...planLook(plan)} />
      <span class="name">
        <Place file={path}>{id}</Place>
      </span>
      <span class="grows clamped">
        <Phrase text={objective ?? ''} />
      </span>
      <span class="ends">
        <span class="muted">{facts.filter(Boolean).join(' · ')}</span>
        {summary && <Place file={summary}>Summary</Place>}
      </span>
    </li>
  );
}

function coverageLook({ covered, tracked }: Coverage): Look {
  if (covered) return { tone: 'good', label: 'Covered' };
  return tracked ? { tone: 'warn', label: 'Not covered' } : { tone: 'off', label: 'Needs no plan' };
}

function coverageRow(item: Coverage): ComponentChildren {
  const { id, text, defined, covered, covered_by } = item;
  const look = coverageLook(item);
  return (
    <li key={`${id} ${defined?.file}`}>
      <Mark {...look} />
      <span class="name">{defined ? <Place {...defined}>{id}</Place> : id}</span>
      <span class="grows clamped">
        <Phrase text={text} />
      </span>
      <span class="ends">
        {covered_by.map((hit) => (
          <Place key={hit.file} {...hit} />
        ))}
        {!covered && <Badge {...look} />}
        {covered && <a href={link('visualize', 'trace', { id, file: defined?.file })}>Trace</a>}
      </span>
    </li>
  );
}

function coverage(title: string, items: readonly Coverage[]): ComponentChildren {
  const tracked = items.filter((item) => item.tracked);
  const tally = `${tracked.filter(({ covered }) => covered).length} of ${tracked.length} covered`;
  return (
    <Group
      title={title}
      aside={tracked.length > 0 && <span class="muted">{tally}</span>}
      rows={items.map(coverageRow)}
    />
  );
}

function content(phase: PhaseView): ComponentChildren {
  const { ref, goal, defined, success_criteria, plans, files, problems } = phase;
  const others = files.filter((file) => !plans.some(({ path, summary }) => file === path || file === summary));
  return (
    <>
      <Problems all={problems} />
      {goal && (
        <p>
          <Phrase text={goal} />
        </p>
      )}
      {success_criteria.length > 0 && (
        <ol class="criteria" aria-label="Success criteria">
          {success_criteria.map((text) => (
            <li key={text}>
              <Phrase text={text} />
            </li>
          ))}
        </ol>
      )}
      <Group
        title="Plans"
        aside={<a href={link('visualize', 'waves', { phase: ref })}>Waves</a>}
        rows={plans.map(planRow)}
      />
      {coverage('Requirements', phase.requirements)}
      {coverage('Decisions', phase.decisions)}
      <div class="controls links">
        {!plans.length && <span class="muted">No plans.</span>}
        {defined && <Place {...defined} />}
        {others.map((file) => (
          <Place key={file} file={file} />
        ))}
      </div>
    </>
  );
}

export const PhaseDetails = ({ phase }: { phase: string }): ComponentChildren => (
  <div class="phase-details">
    <Loaded answer={useQuery('view.phase', { phase })}>{content}</Loaded>
  </div>
);
