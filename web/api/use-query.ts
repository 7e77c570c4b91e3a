import { useLayoutEffect, useState } from 'preact/hooks';
import type { QueryInput, QueryName, QueryResult } from '../../sdk/src/surfaces/library.ts';
import { route } from '../route.ts';
import { useStore } from '../store.ts';
import { asFailure, coalesced, type Failure, get } from './client.ts';
import { revision } from './events.ts';

export type { QueryResult };

/** With neither, the answer is on its way. */
export interface Answer<Result> {
  data?: Result;
  failure?: Failure;
}

const MOST_REMEMBERED = 60;

/** The latest answers by address, shown while fresh ones are fetched, so that going back finds the page as it was. */
const remembered = new Map<string, unknown>();

function remember(path: string, data: unknown): void {
  remembered.delete(path);
  remembered.set(path, data);
  for (const old of [...remembered.keys()].slice(0, -MOST_REMEMBERED)) remembered.delete(old);
}

/** A route's answer, fetched again after each change. The old one stays meanwhile, and while the server is away. */
export function useLive<Result>(path: string): Answer<Result> {
  const [state, setState] = useState<Answer<Result> & { path?: string }>({});
  useLayoutEffect(() => {
    let wanted = true;
    const load = coalesced(async () => {
      const answer: Answer<Result> = await get<Result>(path).then(
        (data) => ({ data }),
        (error) => ({ failure: asFailure(error) }),
      );
      if (!wanted) return;
      const isAway = answer.failure?.reason === 'unreachable';
      if (!answer.failure) remember(path, answer.data);
      else if (!isAway) remembered.delete(path);
      setState((old) => (isAway && old.path === path && old.data ? old : { ...answer, path }));
    });
    load();
    const stop = revision.listen(load);
    return () => {
      wanted = false;
      stop();
    };
  }, [path]);
  return state.path === path ? state : { data: remembered.get(path) as Result | undefined };
}

/** A query of the registry, in the workstream that the address names. */
export function useQuery<Name extends QueryName>(name: Name, input: QueryInput<Name>): Answer<QueryResult<Name>> {
  const { ws } = useStore(route).params;
  return useLive(`/api/query/${name}?${new URLSearchParams({ input: JSON.stringify(input), ...(ws && { ws }) })}`);
}
