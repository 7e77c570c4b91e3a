import type { ServerResponse } from 'node:http';
import type { StreamEvents } from './api.ts';

/** Proxies close a connection that stays silent. */
const HEARTBEAT_MS = 15_000;
/** A client that falls this far behind is cut off. It catches up by connecting and fetching again. */
const MAX_UNSENT_BYTES = 4 * 1024 * 1024;

const frame = <Name extends keyof StreamEvents>(name: Name, data: StreamEvents[Name]): string =>
  `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;

/** The open streams of server-sent events. */
export class EventStreams {
  private readonly open = new Set<ServerResponse>();
  private readonly watch: () => () => void;
  private rest: (() => void) | undefined;

  /** `watch` starts looking for changes, and returns how to stop. It runs only while someone listens. */
  constructor(watch: () => () => void) {
    this.watch = watch;
  }

  add(response: ServerResponse): void {
    if (response.destroyed) return;
    this.rest ??= this.wake();
    this.open.add(response);
    response.on('close', () => {
      this.open.delete(response);
      if (this.open.size) return;
      this.rest?.();
      this.rest = undefined;
    });
    response.writeHead(200, { 'Content-Type': 'text/event-stream', 'X-Accel-Buffering': 'no' });
    response.write(frame('ready', {}));
  }

  has(response: ServerResponse): boolean {
    return this.open.has(response);
  }

  send<Name extends keyof StreamEvents>(name: Name, data: StreamEvents[Name]): void {
    this.write(frame(name, data));
  }

  end(): void {
    for (const response of this.open) response.end();
  }

  private wake(): () => void {
    const stopWatching = this.watch();
    const heartbeat = setInterval(() => this.write(':\n\n'), HEARTBEAT_MS);
    return () => {
      stopWatching();
      clearInterval(heartbeat);
    };
  }

  private write(text: string): void {
    for (const response of this.open) {
      if (response.writableLength > MAX_UNSENT_BYTES) response.destroy();
      else if (!response.writableEnded) response.write(text);
    }
  }
}
