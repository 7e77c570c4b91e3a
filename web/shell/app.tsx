import type { ComponentChildren } from 'preact';
import { useErrorBoundary, useLayoutEffect, useRef } from 'preact/hooks';
import type { Session } from '../../sdk/src/surfaces/http/api.ts';
import { followChat } from '../api/chat.ts';
import { connection, followEvents } from '../api/events.ts';
import { refusedToken, token } from '../api/token.ts';
import { useLive } from '../api/use-query.ts';
import { link, type Route, route as routeStore } from '../route.ts';
import { useStore } from '../store.ts';
import { Empty, Loaded } from '../ui/states.tsx';
import { inWords } from '../ui/words.ts';
import { Sidebar } from './sidebar.tsx';
import { SignIn } from './sign-in.tsx';
import { VIEWS } from './views.ts';

/** How far down each view was left. */
const scrolled = new Map<string, number>();

function CurrentView({ route, session }: { route: Route; session: Session }): ComponentChildren {
  const [error, retry] = useErrorBoundary();
  const view = VIEWS.find(({ name }) => name === route.view);
  useLayoutEffect(() => void (error && retry()), [route]);
  if (view && !error) return <view.Content route={route} session={session} />;
  return (
    <Empty icon="warn" title={error ? 'This view could not be drawn' : 'There is no such view'}>
      {error && <p role="alert">{String(error)}</p>}
      <a href={link('dashboard')}>Go to the dashboard</a>
    </Empty>
  );
}

function Shell(): ComponentChildren {
  const route = useStore(routeStore);
  const isLost = useStore(connection) === 'lost';
  // The stream is asked for first, so that it is usually open before a view asks for anything, and nothing is asked twice.
  useLayoutEffect(followEvents, []);
  const session = useLive<Session>('/api/session');
  const main = useRef<HTMLElement>(null);
  const place = `${route.params.ws} ${route.view}`;
  const visited = useRef(place);
  useLayoutEffect(() => (session.data?.allow_run ? followChat() : undefined), [session.data?.allow_run]);
  useLayoutEffect(() => {
    document.title = [inWords(route.view), session.data?.project, 'GSD'].filter(Boolean).join(' · ');
  }, [route.view, session.data?.project]);
  useLayoutEffect(() => {
    // A new view starts the Tab order and the scrolling keys afresh, as a new page would. It may have done so itself.
    if (visited.current === place || main.current?.querySelector(':focus')) return;
    main.current?.focus();
    main.current?.scrollTo(0, scrolled.get(place) ?? 0);
  }, [place]);
  useLayoutEffect(() => {
    visited.current = place;
  });
  return (
    <div class="shell">
      <button type="button" class="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <Sidebar session={session.data} route={route} />
      <div class="lost" role="status">
        {isLost && <p>The connection to the server is lost, so this may be out of date. Trying again…</p>}
      </div>
      <main ref={main} tabIndex={-1} onScroll={({ currentTarget }) => scrolled.set(place, currentTarget.scrollTop)}>
        <Loaded answer={session}>{(data) => <CurrentView key={place} route={route} session={data} />}</Loaded>
      </main>
    </div>
  );
}

export function App(): ComponentChildren {
  const [current, refused] = [useStore(token), useStore(refusedToken)];
  return current && current !== refused ? <Shell key={current} /> : <SignIn refused={current !== ''} />;
}
