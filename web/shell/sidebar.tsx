import type { ComponentChildren } from 'preact';
import type { Session } from '../../sdk/src/surfaces/http/api.ts';
import { chatRun } from '../api/chat.ts';
import { connection } from '../api/events.ts';
import { go, link, type Route } from '../route.ts';
import { useStore } from '../store.ts';
import { Icon } from '../ui/icon.tsx';
import { IconButton, Mark } from '../ui/parts.tsx';
import { inWords } from '../ui/words.ts';
import { runLook } from '../views/chat/chat.tsx';
import { Shortcuts } from './shortcuts.tsx';
import { nextTheme, theme } from './theme.ts';
import { VIEWS } from './views.ts';

const CONNECTION = { connecting: 'Connecting', live: 'Live', lost: 'Offline' };

function Workstreams({ session, route }: { session: Session; route: Route }): ComponentChildren {
  if (!session.workstreams.length) return null;
  return (
    <select
      class="workstreams"
      aria-label="Workstream"
      value={route.params.ws ?? session.workstream ?? ''}
      onChange={({ currentTarget }) => go(link(route.view, '', { ws: currentTarget.value }))}
    >
      {!session.workstream && <option value="">No workstream</option>}
      {session.workstreams.map((name) => (
        <option key={name}>{name}</option>
      ))}
    </select>
  );
}

function RunMark(): ComponentChildren {
  const run = useStore(chatRun);
  return run && run.status !== 'ended' && <Mark {...runLook(run)} />;
}

export function Sidebar({ session, route }: { session: Session | undefined; route: Route }): ComponentChildren {
  const [state, shade] = [useStore(connection), useStore(theme)];
  return (
    <header class="sidebar">
      <div class="project" title={session?.root}>
        <span class="logo">
          <Icon name="logo" />
        </span>
        <strong class="clipped">{session?.project}</strong>
      </div>
      {session && <Workstreams session={session} route={route} />}
      <nav aria-label="Views">
        {VIEWS.map(({ name }) => (
          <a key={name} href={link(name)} aria-current={name === route.view ? 'page' : undefined}>
            <Icon name={name} />
            {inWords(name)}
            {name === 'chat' && <RunMark />}
          </a>
        ))}
      </nav>
      <div class="utilities">
        <span class={`connection ${CONNECTION[state].toLowerCase()}`}>{CONNECTION[state]}</span>
        <Shortcuts />
        <IconButton icon={shade} label={`Theme: ${shade}`} onClick={nextTheme} />
      </div>
    </header>
  );
}
