import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { route } from '../route.ts';

/** What the reader opened or closed. It outlasts a live update, and a visit to another view. */
const chosen = new Map<string, boolean>();

const keyOf = (name: string): string => `${route.value.params.ws} ${name}`;

/** Makes folds open the next time they are drawn. */
export function unfold(...names: string[]): void {
  for (const name of names) chosen.set(keyOf(name), true);
}

/** A section that opens. Its content exists only while it is open, so a closed one asks the server nothing. */
export function Fold(props: {
  name: string;
  kind: string;
  startsOpen?: boolean;
  summary: ComponentChildren;
  children: ComponentChildren;
}): ComponentChildren {
  const [, redraw] = useState({});
  const key = keyOf(props.name);
  const open = chosen.get(key) ?? props.startsOpen ?? false;
  chosen.set(key, open);
  return (
    <details
      class={props.kind}
      data-fold={props.name}
      open={open}
      onToggle={({ currentTarget }) => {
        chosen.set(key, currentTarget.open);
        redraw({});
      }}
    >
      <summary>{props.summary}</summary>
      {open && props.children}
    </details>
  );
}
