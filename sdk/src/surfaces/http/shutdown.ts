import type { Server, ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Chat } from './chat.ts';
import type { EventStreams } from './event-streams.ts';

/** After SIGTERM even an idle server stays this long, so that whatever probes it sees the 503. */
const NOTICE_MS = 1_000;
/** How long the streams have to carry their last events. */
const FLUSH_MS = 250;

/** Takes a listening server through a signal to its end. */
export class Shutdown {
  isDraining = false;
  private readonly responses = new Set<ServerResponse>();
  private readonly server: Server;

  constructor(server: Server) {
    this.server = server;
    server.on('request', (_, response) => {
      this.responses.add(response);
      response.on('close', () => this.responses.delete(response));
    });
  }

  /** Resolves when the server has closed. A second signal ends the grace period. */
  async afterSignal(graceMs: number, streams: EventStreams, chat: Chat | undefined, told: () => void): Promise<void> {
    const nextSignal = (): Promise<string> =>
      new Promise((resolve) => {
        for (const name of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(name, () => resolve(name));
      });
    const signal = await nextSignal();
    this.isDraining = true;
    told();
    const requests = [...this.responses].filter((response) => !streams.has(response));
    const notice = sleep(signal === 'SIGTERM' ? NOTICE_MS : 0);
    const drained = Promise.all([closed(requests), chat?.end(1), notice]);
    await Promise.race([drained, sleep(graceMs), nextSignal()]);
    await chat?.end(2);
    this.server.close();
    streams.end();
    await Promise.race([closed([...this.responses]), sleep(FLUSH_MS)]);
    this.server.closeAllConnections();
  }
}

const closed = (responses: readonly ServerResponse[]): Promise<unknown> =>
  Promise.all(responses.map((response) => new Promise((resolve) => response.on('close', resolve))));
