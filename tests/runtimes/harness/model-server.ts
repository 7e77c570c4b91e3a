import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import type { Payload, Protocol, Reply, Turn } from './protocols/protocol.ts';

export interface CapturedRequest {
  path: string;
  bytes: number;
  body: unknown;
}

/** An answer that is an HTTP error. Its body has the fields that the protocols' clients look for. */
export class ApiFailure extends Error {
  readonly status: number;
  readonly retryAfterSeconds: number | undefined;

  constructor(status: number, message: string, retryAfterSeconds?: number) {
    super(message);
    this.status = status;
    this.retryAfterSeconds = retryAfterSeconds;
  }

  send(response: ServerResponse): void {
    const { status, message, retryAfterSeconds } = this;
    const wait = retryAfterSeconds === undefined ? {} : { 'retry-after': String(retryAfterSeconds) };
    const error = { type: status === 429 ? 'rate_limit_error' : 'invalid_request_error', code: status, message };
    response.writeHead(status, { 'content-type': 'application/json', ...wait });
    response.end(JSON.stringify({ type: 'error', error }));
  }
}

export interface ModelServerOptions {
  protocol: Protocol;
  /** Gets every request that offers tools. The CLI waits for as long as the promise does. */
  answer(turn: Turn, request: CapturedRequest): Promise<Reply>;
  onError(error: unknown): void;
}

/** An HTTP server that stands in for a model's API, and the requests with a body that it has received. */
export function createModelServer(options: ModelServerOptions): { server: Server; requests: CapturedRequest[] } {
  const { protocol, answer, onError } = options;
  const requests: CapturedRequest[] = [];

  async function respond(incoming: IncomingMessage): Promise<Payload | undefined> {
    const raw = await buffer(incoming);
    if (raw.length === 0) return undefined;
    const [path = ''] = (incoming.url ?? '').split('?');
    const request: CapturedRequest = { path, bytes: raw.length, body: JSON.parse(raw.toString()) };
    requests.push(request);
    if (!protocol.endpoint.test(path)) return protocol.housekeeping?.(path, request.body);
    const turn = protocol.read(request.body);
    const reply = turn.tools.length > 0 ? await answer(turn, request) : { text: 'Noted.' };
    return protocol.write(reply, request.body, path);
  }

  const server = createServer((incoming, response) => {
    respond(incoming).then(
      (payload) => {
        if (payload) response.writeHead(200, { 'content-type': payload.contentType }).end(payload.text);
        else response.writeHead(404).end();
      },
      (error: unknown) => {
        if (error instanceof ApiFailure) return error.send(response);
        // A request that the CLI dropped halfway is no fault of the script.
        if (incoming.complete) onError(error);
        response.destroy();
      },
    );
  });
  return { server, requests };
}
