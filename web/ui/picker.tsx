import { type ComponentChildren, Fragment } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Phrase } from '../markdown/inline.tsx';
import { type Look, Mark, SearchBox } from './parts.tsx';
import { moveInList, reveal } from './roving.ts';
import { matches } from './words.ts';

export interface Choice {
  key: string;
  href: string;
  id: string;
  text: string;
  /** Shown above the first of the choices that share it. */
  group?: string;
  look?: Look;
  note?: string;
}

/** A list of links to choose from, with a box that narrows it. */
export function Picker(props: { what: string; choices: readonly Choice[]; current?: string }): ComponentChildren {
  const [filter, setFilter] = useState('');
  const list = useRef<HTMLElement>(null);
  useLayoutEffect(() => reveal(list.current, '[aria-current]'), [props.current]);
  const shown = props.choices.filter(({ id, text, group = '' }) => matches(`${id} ${text} ${group}`, filter));
  const stop = shown.find(({ key }) => key === props.current) ?? shown[0];
  return (
    <search class="side picker" onKeyDown={moveInList}>
      <SearchBox label={`Filter ${props.what}`} value={filter} onInput={setFilter} />
      <nav class="side-list" aria-label={props.what} ref={list}>
        {shown.map((choice, at) => (
          <Fragment key={choice.key}>
            {choice.group && choice.group !== shown[at - 1]?.group && <div class="group clipped">{choice.group}</div>}
            <a
              href={choice.href}
              data-item
              tabIndex={choice === stop ? 0 : -1}
              aria-current={choice.key === props.current ? 'true' : undefined}
              title={choice.text}
            >
              {choice.look && <Mark {...choice.look} />}
              {choice.id && <span class="id">{choice.id}</span>}{' '}
              <span class="clipped">
                <Phrase text={choice.text} />
              </span>{' '}
              {choice.note && <span class="pushed muted">{choice.note}</span>}
            </a>
          </Fragment>
        ))}
        {!shown.length && <p class="quiet">No {props.what} match.</p>}
      </nav>
    </search>
  );
}
