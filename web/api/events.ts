import type { ChatEvent } from '../../sdk/src/surfaces/http/api.ts';
import { Store } from '../store.ts';
import { send } from './client.ts';

export const connection = new Store<'connecting' | 'live' | 'lost'>('connecting');

/** Goes up whenever an answer may be out of date: a file changed, or the stream opened and may have missed that. */
export const revision = new Store(0);

export const lastRunEvent = new Store<ChatEvent | undefined>(undefined);

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 3_000;

function dispatch(message: string): void {
  const field = (name: string): string =>
    message
      .split('\n')
      .flatMap((line) => (line.startsWith(`${name}:`) ? [line.slice(name.length + 1).trim()] : []))
      .join('\n');
  if (field('event') === 'change') revision.set(revision.value + 1);
  if (field('event') === 'run') lastRunEvent.set(JSON.parse(field('data')));
}

/** `EventSource` cannot send a header, so the stream is read by hand. */
async function read({ body }: Response): Promise<void> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    const messages = (unfinished + chunk.value).split('\n\n');
    unfinished = messages.pop() ?? '';
    for (const message of messages) dispatch(message);
  }
}

async function stayConnected(signal: AbortSignal): Promise<void> {
  for (let wait = FIRST_WAIT_MS; !signal.aborted; wait = Math.min(wait * 2, LONGEST_WAIT_MS)) {
    try {
      const response = await send('/api/events', { signal });
      wait = FIRST_WAIT_MS;
      connection.set('live');
      revision.set(revision.value + 1);
      await read(response);
    } catch {
      // However the stream ends, the remedy is to open it again.
    }
    if (signal.aborted) return;
    connection.set('lost');
    await new Promise((resume) => setTimeout(resume, wait));
  }
}

/**
 * Follows the server's events until the returned function is called. A browser has six connections for a host, so a
 * tab gives its own up while it is hidden, and catches up when it is shown.
 */
export function followEvents(): () => void {
  let stream = new AbortController();
  const restart = (): void => {
    stream.abort();
    stream = new AbortController();
    connection.set('connecting');
    if (!document.hidden) void stayConnected(stream.signal);
  };
  restart();
  document.addEventListener('visibilitychange', restart);
  return () => {
    document.removeEventListener('visibilitychange', restart);
    stream.abort();
  };
}
