import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { FileNode } from '../../../sdk/src/engine/views/files.ts';
import { fileLink } from '../../route.ts';
import { Icon } from '../../ui/icon.tsx';
import { reveal } from '../../ui/roving.ts';

interface Row {
  node: FileNode;
  level: number;
  place: number;
  siblings: number;
}

/** The folders that are open. It outlasts a live update, and a visit to another view. */
const opened = new Set<string>();

const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')));

const rowsOf = (nodes: readonly FileNode[], level: number): Row[] =>
  nodes.flatMap((node, at) => [
    { node, level, place: at + 1, siblings: nodes.length },
    ...(opened.has(node.path) ? rowsOf(node.children ?? [], level + 1) : []),
  ]);

export function Tree({ entries, current }: { entries: readonly FileNode[]; current: string }): ComponentChildren {
  const [, redraw] = useState({});
  const [focused, setFocused] = useState('');
  const list = useRef<HTMLDivElement>(null);
  useMemo(() => {
    for (let folder = parentOf(current); folder; folder = parentOf(folder)) opened.add(folder);
  }, [current]);
  useLayoutEffect(() => reveal(list.current, '[aria-selected=true]'), [current]);
  const rows = rowsOf(entries, 1);
  const rowAt = (path: string): Row | undefined => rows.find(({ node }) => node.path === path);
  const stop = rowAt(focused) ?? rowAt(current) ?? rows[0];
  const focus = (row: Row | undefined): void =>
    row && list.current?.querySelectorAll<HTMLElement>('[data-item]')[rows.indexOf(row)]?.focus();

  function toggle(path: string): void {
    if (!opened.delete(path)) opened.add(path);
    redraw({});
  }

  function onKey(event: KeyboardEvent, row: Row): void {
    const { path, kind } = row.node;
    const [isFolder, isOpen] = [kind === 'directory', opened.has(path)];
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (isFolder && ['Enter', ' ', isOpen ? 'ArrowLeft' : 'ArrowRight'].includes(event.key)) toggle(path);
    else if (event.key === 'ArrowLeft') focus(rowAt(parentOf(path)));
    else if (event.key === 'ArrowRight') focus(rowAt(row.node.children?.[0]?.path ?? ''));
    else return;
    event.preventDefault();
  }

  return (
    <div class="side-list tree" role="tree" aria-label="Planning files" ref={list}>
      {rows.map((row) => {
        const { name, path, kind, problem } = row.node;
        const isFolder = kind === 'directory';
        return (
          <a
            key={path}
            role="treeitem"
            href={isFolder ? undefined : fileLink(path)}
            data-item
            title={problem ?? name}
            tabIndex={row === stop ? 0 : -1}
            aria-level={row.level}
            aria-posinset={row.place}
            aria-setsize={row.siblings}
            aria-expanded={isFolder ? opened.has(path) : undefined}
            aria-selected={path === current}
            onClick={() => isFolder && toggle(path)}
            onFocus={() => setFocused(path)}
            onKeyDown={(event) => onKey(event, row)}
          >
            {!isFolder && <Icon name="files" />}
            <span class="clipped">{name}</span>
            {problem && <Icon name="warn" label={problem} />}
          </a>
        );
      })}
    </div>
  );
}
