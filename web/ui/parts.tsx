import type { ComponentChildren } from 'preact';
import { useId } from 'preact/hooks';
import { fileLink } from '../route.ts';
import { Icon, type IconName } from './icon.tsx';
import { baseName } from './words.ts';

/** How a status is drawn. Each has a colour and a shape. */
export type Tone = 'good' | 'active' | 'waiting' | 'idle' | 'warn' | 'bad' | 'off' | 'info';

export interface Look {
  tone: Tone;
  label: string;
}

interface Parent {
  children?: ComponentChildren;
}

export const Badge = ({ tone, label }: Look): ComponentChildren => (
  <span class={`badge tone-${tone}`}>
    <Icon name={tone} />
    {label}
  </span>
);

/** A status as its icon alone. */
export const Mark = ({ tone, label }: Look): ComponentChildren => (
  <span class={`mark tone-${tone}`} title={label || undefined}>
    <Icon name={tone} label={label} />
  </span>
);

export function Card(props: Parent & { title: string; count?: number; aside?: ComponentChildren }): ComponentChildren {
  const id = useId();
  return (
    <section class="card" aria-labelledby={id}>
      <header>
        <h2 id={id}>{props.title}</h2>
        {props.count ? <span class="count">{props.count}</span> : null}
        <span class="pushed">{props.aside}</span>
      </header>
      {props.children}
    </section>
  );
}

/** A view's title bar. */
export const Heading = ({ title, children }: Parent & { title: string }): ComponentChildren => (
  <header class="heading">
    <h1>{title}</h1>
    {children}
  </header>
);

export function Tabs(props: {
  label: string;
  tabs: { name: string; href: string; current: boolean }[];
}): ComponentChildren {
  return (
    <nav class="tabs" aria-label={props.label}>
      {props.tabs.map(({ name, href, current }) => (
        <a key={name} href={href} aria-current={current ? 'page' : undefined}>
          {name}
        </a>
      ))}
    </nav>
  );
}

export const Meter = ({ done, total, label }: { done: number; total: number; label: string }): ComponentChildren => (
  <progress class={total && done >= total ? 'full' : undefined} value={done} max={total || 1} aria-label={label} />
);

/** A link to a file, or to one line of it. */
export const Place = ({ file, line, children }: Parent & { file: string; line?: number | null }): ComponentChildren => (
  <a class={children ? undefined : 'place'} href={fileLink(file, line)} title={file}>
    {children ?? `${baseName(file)}${line ? `:${line}` : ''}`}
  </a>
);

export function IconButton(props: { icon: IconName; label: string; onClick(): void }): ComponentChildren {
  return (
    <button type="button" class="bare" aria-label={props.label} title={props.label} onClick={props.onClick}>
      <Icon name={props.icon} />
    </button>
  );
}

export function SearchBox(props: { label: string; value: string; onInput(value: string): void }): ComponentChildren {
  return (
    <label class="search">
      <Icon name="search" />
      <input
        type="search"
        aria-label={props.label}
        placeholder={props.label}
        autocomplete="off"
        spellcheck={false}
        value={props.value}
        onInput={({ currentTarget }) => props.onInput(currentTarget.value)}
      />
    </label>
  );
}
