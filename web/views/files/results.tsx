import { type ComponentChildren, Fragment } from 'preact';
import type { SearchResult } from '../../../sdk/src/engine/views/search.ts';
import { useQuery } from '../../api/use-query.ts';
import { link, type Route } from '../../route.ts';
import { Loaded, Problems } from '../../ui/states.tsx';
import { baseName, counted } from '../../ui/words.ts';

/** The list is narrow, so a match must come early in its line. */
const LEAD = 24;

export function Results({ text, route }: { text: string; route: Route }): ComponentChildren {
  function content({ matches, truncated, problems }: SearchResult): ComponentChildren {
    const current = matches.find(({ path, line }) => path === route.path && String(line) === route.params.line);
    const tally = `${truncated ? 'The first ' : ''}${counted(matches.length, 'line')}`;
    return (
      <>
        <p class="group" role="status">
          {matches.length ? tally : 'No planning file has that text.'}
        </p>
        {matches.map((match, at) => {
          const { path, line, text: found, start, end } = match;
          return (
            <Fragment key={`${path}:${line}`}>
              {path !== matches[at - 1]?.path && (
                <div class="group file clipped" title={path}>
                  {baseName(path)}
                </div>
              )}
              <a
                href={link('files', path, { line, q: text })}
                data-item
                tabIndex={match === (current ?? matches[0]) ? 0 : -1}
                aria-current={match === current ? 'true' : undefined}
              >
                <span class="id">{line}</span>{' '}
                <span class="clamped">
                  {start > LEAD && '…'}
                  {found.slice(Math.max(0, start - LEAD), start)}
                  <mark>{found.slice(start, end)}</mark>
                  {found.slice(end)}
                </span>
              </a>
            </Fragment>
          );
        })}
        <Problems all={problems} />
      </>
    );
  }
  return (
    <nav class="side-list results" aria-label="Matches">
      <Loaded answer={useQuery('view.search', { text })}>{content}</Loaded>
    </nav>
  );
}
