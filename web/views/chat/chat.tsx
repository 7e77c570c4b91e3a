import { type ComponentChildren, Fragment } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { ChatEvent, ChatRun, Session } from '../../../sdk/src/surfaces/http/api.ts';
import { chatRun } from '../../api/chat.ts';
import { Document } from '../../markdown/document.tsx';
import { useStore } from '../../store.ts';
import { Command } from '../../ui/command.tsx';
import { Icon } from '../../ui/icon.tsx';
import { Badge, Heading, type Look } from '../../ui/parts.tsx';
import { Empty, Notice } from '../../ui/states.tsx';
import { counted, duration, inWords } from '../../ui/words.ts';
import { EntryRow, OUTCOME_TONES } from '../run-event.tsx';
import { Composer } from './composer.tsx';
import { Question } from './question.tsx';

/** A reader this near the end wants to see what comes next. */
const NEAR_END = 48;

export function runLook({ status, questions, events }: ChatRun): Look {
  if (status === 'stopping') return { tone: 'warn', label: 'Stopping' };
  if (questions.length) return { tone: 'waiting', label: 'Waiting for you' };
  if (status === 'running') return { tone: 'active', label: 'Running' };
  const outcome = events.findLast((event) => event.type === 'run_ended')?.outcome;
  return outcome ? { tone: OUTCOME_TONES[outcome], label: inWords(outcome) } : { tone: 'off', label: 'Ended' };
}

function Said({ event }: { event: ChatEvent }): ComponentChildren {
  if (event.type === 'run_ended' && event.next) return [<EntryRow entry={event} />, <Command text={event.next} />];
  if (event.type === 'stopping')
    return <Notice tone="info">Stopping. Running work has {duration(event.grace_ms)} to finish.</Notice>;
  if (event.type !== 'activity') return <EntryRow entry={event} />;
  if (event.what === 'text') return <Document path=".planning/" text={event.text} />;
  return (
    <div class="entry tool">
      <Icon name="terminal" />
      <code class="clipped" title={event.text}>
        {event.text}
      </code>
    </div>
  );
}

const taskOf = (event: ChatEvent | undefined): string | undefined =>
  event && 'task' in event ? event.task : undefined;

function Transcript({ run, onAnswered }: { run: ChatRun; onAnswered(): void }): ComponentChildren {
  const pane = useRef<HTMLDivElement>(null);
  const follows = useRef(true);
  const follow = (): void => (follows.current ? pane.current?.scrollTo(0, pane.current.scrollHeight) : undefined);
  useLayoutEffect(follow, [run]);
  useLayoutEffect(() => {
    const sizes = new ResizeObserver(follow);
    if (pane.current) sizes.observe(pane.current);
    return () => sizes.disconnect();
  }, []);
  // An open question has its form at the end, and the pause before a question says nothing more.
  const shown = run.events.filter((event, at) =>
    event.type === 'question'
      ? !run.questions.some(({ id }) => id === event.id)
      : !(event.type === 'task' && event.state === 'paused' && run.events[at + 1]?.type === 'question'),
  );
  return (
    <div
      class="transcript"
      ref={pane}
      onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) => {
        follows.current = scrollHeight - scrollTop - clientHeight < NEAR_END;
      }}
    >
      <div role="log" aria-label="The run">
        <p class="request">{run.request.input ?? run.request.verb}</p>
        {run.dropped > 0 && <p class="muted">{counted(run.dropped, 'earlier event')} not shown.</p>}
        {shown.map((event, at) => (
          <Fragment key={event.seq}>
            {/* Units of one wave speak in turns. */}
            {event.type === 'activity' && event.task !== taskOf(shown[at - 1]) && <p class="speaker">{event.task}</p>}
            <Said event={event} />
          </Fragment>
        ))}
        {run.questions.map((asked) => (
          <Question key={asked.id} asked={asked} onAnswered={onAnswered} />
        ))}
      </div>
    </div>
  );
}

export function Chat({ session }: { session: Session }): ComponentChildren {
  const run = useStore(chatRun);
  const view = useRef<HTMLDivElement>(null);
  if (!session.allow_run) {
    return (
      <div class="view">
        <Heading title="Chat" />
        <Empty icon="lock" title="Chat is off">
          <p>Chat runs your coding runtime in this project, so the server has to be started with that allowed.</p>
          <Command text="gsd-sdk server --allow-run" />
        </Empty>
      </div>
    );
  }
  return (
    <div class="view fills chat" ref={view}>
      <Heading title="Chat">
        <span role="status">{run && <Badge {...runLook(run)} />}</span>
      </Heading>
      {run ? (
        <Transcript
          key={run.events[0]?.run}
          run={run}
          onAnswered={() => view.current?.querySelector('textarea')?.focus()}
        />
      ) : (
        <div class="transcript">
          {run === null && (
            <Empty icon="chat" title="Nothing has run yet">
              <p>
                Send one command or task, or let <strong>Run auto</strong> work through the milestone. Approvals and
                checkpoints wait for you here.
              </p>
            </Empty>
          )}
        </div>
      )}
      <Composer session={session} status={run?.status} />
    </div>
  );
}
