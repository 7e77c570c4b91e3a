import { type ComponentChildren, Fragment } from 'preact';
import { useState } from 'preact/hooks';
import type { Entry } from '../../sdk/src/engine/ledger/entry.ts';
import type { LatestEntries } from '../../sdk/src/engine/ledger/latest-entries.ts';
import type { CommitPage, PlanningCommit } from '../../sdk/src/engine/views/commits.ts';
import { useQuery } from '../api/use-query.ts';
import { link, type Route } from '../route.ts';
import { Command } from '../ui/command.tsx';
import { Fold } from '../ui/fold.tsx';
import { Heading, Place, Tabs } from '../ui/parts.tsx';
import { Empty, Loaded, Notice } from '../ui/states.tsx';
import { counted, dayOf, timeOf } from '../ui/words.ts';
import { EntryRow } from './run-event.tsx';

const ENTRIES_A_PAGE = 100;

/** Rows under the day that they happened on. */
function byDay<T>(
  items: readonly T[],
  dateOf: (item: T) => string,
  keyOf: (item: T) => string,
  row: (item: T) => ComponentChildren,
): ComponentChildren {
  const days = items.map((item) => dayOf(dateOf(item)));
  return items.map((item, at) => (
    <Fragment key={keyOf(item)}>
      {days[at] !== days[at - 1] && <h2 class="day">{days[at]}</h2>}
      {row(item)}
    </Fragment>
  ));
}

/** The link is at the foot of a page, and the next is read from its head. */
function toHead({ currentTarget }: { currentTarget: HTMLElement }): void {
  const main = currentTarget.closest('main');
  main?.focus();
  main?.scrollTo(0, 0);
}

function Pages({ newer, older }: { newer: string | false; older: string | false }): ComponentChildren {
  return (
    <nav class="controls links" aria-label="Pages">
      {newer && (
        <a href={newer} onClick={toHead}>
          Newer
        </a>
      )}
      {older && (
        <a href={older} onClick={toHead}>
          Older
        </a>
      )}
    </nav>
  );
}

function Journal({ before }: { before: number | undefined }): ComponentChildren {
  function content({ entries, next_before, skipped_lines }: LatestEntries): ComponentChildren {
    const skipped = skipped_lines > 0 && (
      <Notice tone="warn">{counted(skipped_lines, 'line')} of the journal could not be read.</Notice>
    );
    if (!entries.length && before === undefined) {
      return [
        skipped,
        <Empty icon="activity" title="The journal is empty">
          <p>It records headless runs: their tasks, gates, questions and cost.</p>
          <Command text="gsd-sdk auto" />
        </Empty>,
      ];
    }
    const keyOf = (entry: Entry): string => JSON.stringify(entry);
    return [
      skipped,
      <div class="card feed">
        {byDay(
          entries,
          ({ at }) => at,
          keyOf,
          (entry) => (
            <EntryRow entry={entry} />
          ),
        )}
      </div>,
      <Pages
        newer={before !== undefined && link('activity', 'journal')}
        older={next_before !== null && link('activity', 'journal', { before: String(next_before) })}
      />,
    ];
  }
  return <Loaded answer={useQuery('run.journal', { limit: ENTRIES_A_PAGE, before })}>{content}</Loaded>;
}

function commitRow({ hash, date, author, subject, files, file_count }: PlanningCommit): ComponentChildren {
  const summary = (
    <>
      <span class="clipped">{subject}</span> <code class="pushed muted">{hash.slice(0, 7)}</code>
      <time dateTime={date}>{timeOf(date)}</time>
    </>
  );
  return (
    <Fold name={hash} kind="commit" summary={summary}>
      <div>
        <p class="muted">
          {author} changed {counted(file_count, 'planning file')}
          {file_count > files.length && `; these are the first ${files.length}`}
        </p>
        {files.map((file) => (
          <Place key={file} file={file}>
            {file}
          </Place>
        ))}
      </div>
    </Fold>
  );
}

function Commits({ page }: { page: number }): ComponentChildren {
  function content({ repository, commits, more }: CommitPage): ComponentChildren {
    if (!commits.length && page === 1) {
      return (
        <Empty icon="commit" title={repository ? 'No planning commits yet' : 'This is not a git repository'}>
          <p>Commits that change .planning/ are listed here.</p>
        </Empty>
      );
    }
    const pageLink = (to: number): string => link('activity', 'commits', { page: to });
    return [
      <div class="card feed">
        {byDay(
          commits,
          ({ date }) => date,
          ({ hash }) => hash,
          commitRow,
        )}
      </div>,
      <Pages newer={page > 1 && pageLink(page - 1)} older={more && pageLink(page + 1)} />,
    ];
  }
  return <Loaded answer={useQuery('view.commits', { page })}>{content}</Loaded>;
}

export function Activity({ route: { path, params } }: { route: Route }): ComponentChildren {
  const journal = useQuery('run.journal', { limit: 1 });
  // With nothing in the journal it opens on the commits, and a first entry does not take the reader away from them.
  const [usual, setUsual] = useState<string>();
  if (!usual && (journal.data || journal.failure)) setUsual(journal.data?.entries.length === 0 ? 'commits' : 'journal');
  const shown = path || usual;
  const tab = (name: string, to: string) => ({ name, href: link('activity', to), current: shown === to });
  return (
    <div class="view">
      <Heading title="Activity">
        <Tabs label="Records" tabs={[tab('Journal', 'journal'), tab('Planning commits', 'commits')]} />
      </Heading>
      <div class="content">
        {shown === 'commits' ? (
          <Commits page={Number(params.page) || 1} />
        ) : (
          shown && <Journal before={params.before ? Number(params.before) : undefined} />
        )}
      </div>
    </div>
  );
}
