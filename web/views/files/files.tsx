import type { ComponentChildren } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import type { FileTree } from '../../../sdk/src/engine/views/files.ts';
import { useQuery } from '../../api/use-query.ts';
import { go, type Route, withParams } from '../../route.ts';
import { Heading, SearchBox } from '../../ui/parts.tsx';
import { moveInList } from '../../ui/roving.ts';
import { Empty, Loaded } from '../../ui/states.tsx';
import { counted } from '../../ui/words.ts';
import { Reader } from './reader.tsx';
import { Results } from './results.tsx';
import { Tree } from './tree.tsx';

/** A search reads every file, so it waits for a pause in the typing. */
const PAUSE_MS = 200;

const FIRST_SHOWN = ['PROJECT.md', 'ROADMAP.md', 'STATE.md'];

export function Files({ route }: { route: Route }): ComponentChildren {
  const tree = useQuery('view.files', {});
  const { q: sought = '' } = route.params;
  const [typed, setTyped] = useState(sought);
  useLayoutEffect(() => setTyped(sought), [sought]);
  useEffect(() => {
    const timer = setTimeout(() => typed !== sought && go(withParams({ q: typed }), 'replace'), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  const path = route.path || tree.data?.entries.find(({ name }) => FIRST_SHOWN.includes(name))?.path;
  const list = ({ entries }: FileTree): ComponentChildren => <Tree entries={entries} current={path ?? ''} />;
  const { count, truncated } = tree.data ?? {};
  return (
    <div class={`view fills files ${route.path ? 'reading' : 'browsing'}`}>
      <Heading title="Files">
        <span class="muted">
          {count ? `${truncated ? 'The first ' : ''}${counted(count, 'file')} in .planning/` : ''}
        </span>
      </Heading>
      {tree.data?.entries.length === 0 ? (
        <Empty icon="folder" title="No planning files yet">
          <p>Whatever is written to .planning/ shows here.</p>
        </Empty>
      ) : (
        <div class="split">
          <search class="side" onKeyDown={moveInList}>
            <SearchBox label="Search the files" value={typed} onInput={setTyped} />
            {sought.trim() ? <Results text={sought} route={route} /> : <Loaded answer={tree}>{list}</Loaded>}
          </search>
          {path && <Reader key={path} path={path} params={route.params} />}
        </div>
      )}
    </div>
  );
}
