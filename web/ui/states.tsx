import type { ComponentChildren } from 'preact';
import { revision } from '../api/events.ts';
import type { Answer } from '../api/use-query.ts';
import { Icon, type IconName } from './icon.tsx';

export function Empty(props: { icon: IconName; title: string; children?: ComponentChildren }): ComponentChildren {
  return (
    <div class="empty">
      <Icon name={props.icon} />
      <h2>{props.title}</h2>
      {props.children}
    </div>
  );
}

export function Notice(props: { tone: 'bad' | 'warn' | 'info'; children: ComponentChildren }): ComponentChildren {
  return (
    <div class={`notice tone-${props.tone}`} role={props.tone === 'bad' ? 'alert' : 'note'}>
      <Icon name={props.tone} />
      <div>{props.children}</div>
    </div>
  );
}

/** What a query could not read or make sense of, beside the rest of its answer. */
export function Problems({ all }: { all: readonly { message: string }[] }): ComponentChildren {
  if (!all.length) return null;
  return (
    <Notice tone="warn">
      <div class="capped">
        {[...new Set(all.map(({ message }) => message))].map((text) => (
          <p key={text}>{text}</p>
        ))}
      </div>
    </Notice>
  );
}

/** Shows an answer's data, or else why there is none. */
export function Loaded<Result>(props: {
  answer: Answer<Result>;
  children(data: Result): ComponentChildren;
}): ComponentChildren {
  const { data, failure } = props.answer;
  if (data !== undefined) return props.children(data);
  if (!failure) return <p class="loading">Loading…</p>;
  return (
    <Notice tone="bad">
      <p>{failure.message}</p>
      <button type="button" onClick={() => revision.set(revision.value + 1)}>
        Try again
      </button>
    </Notice>
  );
}
