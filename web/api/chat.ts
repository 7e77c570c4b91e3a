import type { AnswerRequest, ChatEvent, ChatRun, RunRequest, RunState } from '../../sdk/src/surfaces/http/api.ts';
import { Store } from '../store.ts';
import { coalesced, get, post } from './client.ts';
import { lastRunEvent, revision } from './events.ts';

/** The current run, else the last. Null if there has been none, and undefined until the server has said. */
export const chatRun = new Store<ChatRun | null | undefined>(undefined);

/** What a long run says beyond this is let go, oldest first, until the next backlog replaces it all. */
const MOST_EVENTS = 2_000;

/** Those that came while a backlog was on its way, and may be newer than it. */
let meanwhile: ChatEvent[] | undefined;

function show(run: ChatRun | null, streamed: readonly ChatEvent[]): void {
  const last = run?.events.at(-1);
  const events = [
    ...(run?.events ?? []),
    ...streamed.filter((event) => !last || (event.run === last.run && event.seq > last.seq)),
  ];
  const excess = Math.max(0, events.length - MOST_EVENTS);
  chatRun.set(run && { ...run, events: events.slice(excess), dropped: run.dropped + excess });
}

const refresh = coalesced(async () => {
  meanwhile = [];
  // A lost connection has its own banner, and its return calls this again.
  const state = await get<RunState>('/api/run').catch(() => undefined);
  if (state) show(state.run, meanwhile);
  meanwhile = undefined;
});

/** Keeps `chatRun` current until the returned function is called. What an event means for the run, the server says. */
export function followChat(): () => void {
  const stops = [
    revision.listen(refresh),
    lastRunEvent.listen(() => {
      const event = lastRunEvent.value;
      if (!event) return;
      meanwhile?.push(event);
      if (chatRun.value) show(chatRun.value, [event]);
      if (event.type !== 'activity') refresh();
    }),
  ];
  refresh();
  return () => {
    for (const stop of stops) stop();
  };
}

const command = (path: string, body?: object): Promise<void> => post(path, body).then(refresh);

export const startRun = (request: RunRequest): Promise<void> => command('/api/run', request);
export const answerQuestion = (answer: AnswerRequest): Promise<void> => command('/api/run/answer', answer);
export const stopRun = (): Promise<void> => command('/api/run/stop');
