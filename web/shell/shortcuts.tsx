import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { go, link } from '../route.ts';
import { IconButton } from '../ui/parts.tsx';
import { inWords } from '../ui/words.ts';
import { VIEWS } from './views.ts';

const KEYS = [
  ...VIEWS.map(({ name }) => [`g ${name[0]}`, inWords(name)]),
  ['/', 'Filter this view, or search the files'],
  ['↑ ↓ ← →', 'Move in a list, a tree or a graph'],
  ['+ - 0', 'Zoom a graph in, out, or to fit'],
  ['?', 'This list'],
];

function focusSearch(): void {
  const focus = (): void => document.querySelector<HTMLElement>('main input[type=search]')?.focus();
  if (!document.querySelector('main input[type=search]')) go(link('files'));
  // The view is drawn in a microtask, which was queued first.
  queueMicrotask(focus);
}

/** Listens for the page's keys, and is the button that lists them. */
export function Shortcuts(): ComponentChildren {
  const dialog = useRef<HTMLDialogElement>(null);
  const show = (): void => dialog.current?.showModal();
  useLayoutEffect(() => {
    let previous = '';
    function onKey(event: KeyboardEvent): void {
      const { key, target } = event;
      const isTaken = target instanceof Element && target.closest('input, textarea, select, dialog');
      const view = previous === 'g' ? VIEWS.find(({ name }) => name[0] === key) : undefined;
      previous = '';
      if (isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
      previous = key;
      if (view) go(link(view.name));
      else if (key === '/') focusSearch();
      else if (key === '?') show();
      else return;
      event.preventDefault();
    }
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  return (
    <>
      <IconButton icon="keyboard" label="Keyboard shortcuts" onClick={show} />
      <dialog ref={dialog} class="card" aria-label="Keyboard shortcuts">
        <header>
          <h2>Keyboard shortcuts</h2>
          <button type="button" class="pushed" onClick={() => dialog.current?.close()}>
            Close
          </button>
        </header>
        <dl class="keys">
          {KEYS.map(([keys = '', does]) => (
            <div key={keys}>
              <dt>{does}</dt>
              <dd>
                {keys.split(' ').map((key) => (
                  <kbd key={key}>{key}</kbd>
                ))}
              </dd>
            </div>
          ))}
        </dl>
      </dialog>
    </>
  );
}
