import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { eachLine } from '../../../sdk/src/documents/lines.ts';
import type { FileText } from '../../../sdk/src/engine/views/files.ts';
import { useQuery } from '../../api/use-query.ts';
import { Document } from '../../markdown/document.tsx';
import { link, type Route, withParams } from '../../route.ts';
import { Icon } from '../../ui/icon.tsx';
import { Tabs } from '../../ui/parts.tsx';
import { Loaded, Notice } from '../../ui/states.tsx';
import { baseName } from '../../ui/words.ts';

/** A larger file would hold the page up for seconds, so it is shown as source. */
const MOST_RENDERED = 400_000;

/** The innermost element that shows a line, else the last before it. */
function elementFor(pane: HTMLElement, { line, heading }: Route['params']): HTMLElement | undefined {
  if (heading) return pane.querySelector<HTMLElement>(`[data-anchor="${CSS.escape(heading)}"]`) ?? undefined;
  return [...pane.querySelectorAll<HTMLElement>('[data-line]')].findLast(
    ({ dataset }) => Number(dataset.line) <= Number(line),
  );
}

function bringIntoView(element: HTMLElement): void {
  for (let fold = element.closest('details'); fold; fold = fold.parentElement?.closest('details') ?? null)
    fold.open = true;
  element.scrollIntoView({ block: element.offsetHeight > innerHeight / 2 ? 'start' : 'center' });
}

const Source = ({ text }: { text: string }): ComponentChildren => (
  <pre class="source">
    {[...eachLine(text)].map((line) => (
      <span class="line" data-line={line.number}>
        {`${line.text}\n`}
      </span>
    ))}
  </pre>
);

/** One file. Give it the path as its `key`. */
export function Reader({ path, params }: Pick<Route, 'path' | 'params'>): ComponentChildren {
  const answer = useQuery('view.file', { path });
  const pane = useRef<HTMLElement>(null);
  const text = answer.data?.text;
  const canRender = /\.(?:md|markdown)$/i.test(path) && (text?.length ?? 0) <= MOST_RENDERED;
  const asSource = !canRender || params.source !== undefined;
  const aim = [params.line, params.heading, asSource, text !== undefined];
  useLayoutEffect(() => {
    const target = pane.current && elementFor(pane.current, params);
    target?.setAttribute('data-target', '');
    return () => target?.removeAttribute('data-target');
  }, [...aim, text]);
  // A change to the text moves the mark, and leaves the reader's place alone.
  useLayoutEffect(() => {
    const target = pane.current?.querySelector<HTMLElement>('[data-target]');
    if (!target) return;
    bringIntoView(target);
    // Tab and a screen reader go on from here, unless the reader is working down a list of matches.
    const inList = document.activeElement?.closest('.side');
    if (inList?.checkVisibility()) return;
    target.tabIndex = -1;
    target.focus({ preventScroll: true });
  }, aim);

  const content = (file: FileText): ComponentChildren => (
    <div class={asSource ? undefined : 'page'}>
      {file.masked && <Notice tone="info">The keys in this file are masked.</Notice>}
      {!file.text.trim() ? (
        <p class="quiet">This file is empty.</p>
      ) : asSource ? (
        <Source text={file.text} />
      ) : (
        <Document path={file.path} text={file.text} />
      )}
    </div>
  );
  const tab = (name: string, source: boolean) => ({
    name,
    href: withParams({ source: source ? 1 : undefined }),
    current: source === asSource,
  });
  return (
    <div class="file">
      <header>
        <a class="back" href={link('files', '', { q: params.q })} aria-label="All files">
          <Icon name="back" />
        </a>
        <span class="muted clipped folder">{path.slice(0, -baseName(path).length)}</span>
        <strong class="clipped">{baseName(path)}</strong>
        <span class="pushed">
          {canRender && <Tabs label="Form" tabs={[tab('Rendered', false), tab('Source', true)]} />}
        </span>
      </header>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard has to reach it to scroll it */}
      <article class="reader" ref={pane} tabIndex={0} aria-label={baseName(path)}>
        <Loaded answer={answer}>{content}</Loaded>
      </article>
    </div>
  );
}
