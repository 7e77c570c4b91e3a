import type { ComponentChildren } from 'preact';
import type { Next, Overview } from '../../../sdk/src/engine/views/overview.ts';
import type { Session } from '../../../sdk/src/surfaces/http/api.ts';
import { useQuery } from '../../api/use-query.ts';
import { Phrase } from '../../markdown/inline.tsx';
import { go, link } from '../../route.ts';
import { useAction } from '../../ui/action.ts';
import { Command } from '../../ui/command.tsx';
import { Icon } from '../../ui/icon.tsx';
import { Badge, Card, Heading, Meter } from '../../ui/parts.tsx';
import { Empty, Loaded, Notice, Problems } from '../../ui/states.tsx';
import { counted } from '../../ui/words.ts';
import { run } from '../chat/composer.tsx';
import { milestoneTitle, phaseLook } from '../phases.ts';
import { WorkstreamHint } from '../workstream-hint.tsx';
import { Cost } from './cost.tsx';
import { Blockers, Doctor, Phases, Threads, Todos } from './lists.tsx';

function Standing({ project, position, progress }: Overview): ComponentChildren {
  const { milestone, phase, status, last_activity, paused_at } = position ?? {};
  const facts = Object.entries({ Status: status, 'Last activity': last_activity, Paused: paused_at });
  return (
    <section class="standing" aria-label="Where the project stands">
      <div>
        <p class="muted">{milestone && milestoneTitle(milestone)}</p>
        <h2>{project}</h2>
        {phase && (
          <p class="controls">
            <a href={link('roadmap', '', { phase: phase.ref })}>
              Phase {phase.number}: <Phrase text={phase.name} />
            </a>
            <Badge {...phaseLook(phase)} />
          </p>
        )}
        <dl>
          {facts.map(
            ([name, value]) =>
              value && (
                <div key={name}>
                  <dt>{name}</dt>
                  <dd class="clamped">
                    <Phrase text={value} />
                  </dd>
                </div>
              ),
          )}
        </dl>
      </div>
      {progress && progress.total_phases > 0 && (
        <div class="progress">
          <strong class="figure">{progress.percent}%</strong>
          <Meter done={progress.percent} total={100} label="The milestone's progress" />
          <p class="muted">
            {progress.completed_phases} of {counted(progress.total_phases, 'phase')} · {progress.completed_plans} of{' '}
            {counted(progress.total_plans, 'plan')}
          </p>
        </div>
      )}
    </section>
  );
}

function NextStep({ next, session }: { next: Next; session: Session }): ComponentChildren {
  const { attempt, problem } = useAction();
  const { line, command, args, reason, needs_person, warnings } = next;
  const start = (): void => attempt(() => run('run', `${command} ${args}`.trim()).then(() => go(link('chat'))));
  return (
    <Card title="Next step" aside={needs_person && <Badge tone="waiting" label="Needs you" />}>
      <div class="padded">
        <p>{reason}</p>
        {line && (
          <Command text={line}>
            {session.allow_run && command && !needs_person && (
              <button type="button" class="primary" onClick={start}>
                <Icon name="play" />
                Run
              </button>
            )}
          </Command>
        )}
        {problem && <Notice tone="bad">{problem}</Notice>}
        <Problems all={warnings.map((message) => ({ message }))} />
      </div>
    </Card>
  );
}

export function Dashboard({ session }: { session: Session }): ComponentChildren {
  function content(overview: Overview): ComponentChildren {
    const { next, problems, has_planning } = overview;
    if (!has_planning) {
      return (
        <Empty icon="folder" title="No project here yet">
          <p>{session.root} has no .planning/ folder. Start one in your coding runtime, and this page will follow.</p>
          {next?.line && <Command text={next.line} />}
        </Empty>
      );
    }
    return (
      <div class="content">
        <Standing {...overview} />
        <WorkstreamHint />
        <Problems all={problems} />
        <div class="columns">
          <div>
            {next && <NextStep next={next} session={session} />}
            <Phases {...overview} />
            <Doctor {...overview} />
          </div>
          <div>
            <Blockers {...overview} />
            <Threads {...overview} />
            <Todos {...overview} />
            <Cost />
          </div>
        </div>
      </div>
    );
  }
  return (
    <div class="view">
      <Heading title="Dashboard" />
      <Loaded answer={useQuery('view.overview', {})}>{content}</Loaded>
    </div>
  );
}
