import type { ComponentChildren } from 'preact';
import type { Session } from '../../sdk/src/surfaces/http/api.ts';
import { useLive } from '../api/use-query.ts';
import { link, route } from '../route.ts';
import { useStore } from '../store.ts';
import { Notice } from '../ui/states.tsx';

/** A project that keeps its phases in workstreams looks empty until one is chosen. */
export function WorkstreamHint(): ComponentChildren {
  const { view, params } = useStore(route);
  const { workstream, workstreams = [] } = useLive<Session>('/api/session').data ?? {};
  if (params.ws || workstream || !workstreams.length) return null;
  return (
    <Notice tone="info">
      <p class="controls links">
        Choose a workstream to see its phases:
        {workstreams.map((name) => (
          <a key={name} href={link(view, '', { ws: name })}>
            {name}
          </a>
        ))}
      </p>
    </Notice>
  );
}
