import type { RequestListener } from 'node:http';
import { getRequestListener, type HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { type Context, Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { Reason } from '../../errors.ts';
import { type Access, hasToken, isOwnHost, isOwnOrigin } from './access.ts';
import type { Failure, Health, RunState, Session, Version } from './api.ts';
import type { EventStreams } from './event-streams.ts';

// The routes. This is the one module that calls hono, and is bundled with it apart from the SDK. So it imports none
// of the SDK's code, and is handed what it serves.

export interface Service {
  access: Access;
  version: Version;
  /** The page's files, by route. */
  page: Record<string, { type: string; text: string }>;
  isDraining(): boolean;
  session(): Session;
  query(name: string, parameters: URLSearchParams): Promise<{ result: unknown; warnings: string[] }>;
  streams: Pick<EventStreams, 'add'>;
  /** Absent without `--allow-run`. A body is passed as it came. */
  chat?: {
    state(): RunState;
    start(body: string): Promise<RunState>;
    answer(body: string): RunState;
    stop(): RunState;
  };
  explain(error: unknown): Omit<Failure, 'ok'>;
}

const HEADERS = {
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};

/** Any other reason is a state of the project that the request cannot be answered in: 422. */
const STATUSES: [ContentfulStatusCode, ...Reason[]][] = [
  [400, 'usage', 'sdk_missing_arg', 'not_a_file', 'phase_ambiguous'],
  [401, 'unauthorized'],
  [403, 'forbidden', 'feature_disabled', 'path_outside_project', 'path_refused'],
  [404, 'not_found', 'sdk_unknown_command', 'file_not_found', 'phase_not_found', 'workstream_not_found'],
  [409, 'already_exists', 'lock_timeout'],
  [500, 'unknown', 'io_failed', 'git_failed'],
  [503, 'shutting_down'],
];

const MAX_BODY_BYTES = 256 * 1024;
/** Clients refuse long headers. */
const MAX_WARNING_CHARACTERS = 4_000;

function fail(c: Context, reason: Reason, message: string, status?: ContentfulStatusCode): Response {
  const usual = STATUSES.find(([, ...reasons]) => reasons.includes(reason))?.[0] ?? 422;
  return c.json({ ok: false, reason, message } satisfies Failure, status ?? usual);
}

function warningHeader(warnings: readonly string[]): Record<string, string> {
  const encoded = encodeURIComponent(JSON.stringify(warnings));
  if (encoded.length > MAX_WARNING_CHARACTERS) return warningHeader(warnings.slice(0, warnings.length >> 1));
  return warnings.length ? { 'GSD-Warnings': encoded } : {};
}

export function createListener(service: Service): RequestListener {
  const { access, chat } = service;
  const app = new Hono<{ Bindings: HttpBindings }>();
  const draining = (c: Context): Response | undefined =>
    service.isDraining() ? fail(c, 'shutting_down', 'The server is shutting down.') : undefined;

  app.use(async (c, next) => {
    const { host, origin } = c.env.incoming.headers;
    if (!isOwnHost(access, host))
      return fail(c, 'forbidden', 'The Host header is no name of this server. Add the name with --allow-host.');
    return isOwnOrigin(origin, host) ? next() : fail(c, 'forbidden', 'Requests from other sites are refused.');
  });

  for (const [route, { type, text }] of Object.entries(service.page))
    app.get(route, (c) => c.body(text, 200, { 'Content-Type': `${type}; charset=utf-8` }));
  for (const route of ['/api/healthz', '/api/ready'])
    app.get(route, (c) => draining(c) ?? c.json({ ok: true } satisfies Health));
  app.get('/api/version', (c) => c.json(service.version));

  app.use('/api/*', async (c, next) => {
    if (hasToken(access, c.env.incoming.headers.authorization)) return next();
    c.header('WWW-Authenticate', 'Bearer');
    return fail(c, 'unauthorized', 'The token is missing or wrong. Open the address that the server printed.');
  });

  app.get('/api/session', (c) => draining(c) ?? c.json(service.session()));
  app.get('/api/query/:name', async (c) => {
    const refusal = draining(c);
    if (refusal) return refusal;
    const { result, warnings } = await service.query(c.req.param('name'), new URL(c.req.url).searchParams);
    return c.body(JSON.stringify(result ?? null), 200, {
      'Content-Type': 'application/json',
      ...warningHeader(warnings),
    });
  });
  app.get('/api/events', (c) => {
    const refusal = draining(c);
    if (refusal || c.env.incoming.method === 'HEAD') return refusal ?? c.body(null);
    service.streams.add(c.env.outgoing);
    return RESPONSE_ALREADY_SENT;
  });

  if (chat) {
    const onError = (c: Context): Response => fail(c, 'limit_exceeded', 'The body is over the limit of 256 KB.', 413);
    app.use('/api/run/*', bodyLimit({ maxSize: MAX_BODY_BYTES, onError }));
    app.get('/api/run', (c) => c.json(chat.state()));
    app.post('/api/run', async (c) => {
      const body = await c.req.text();
      return draining(c) ?? c.json(await chat.start(body));
    });
    app.post('/api/run/answer', async (c) => c.json(chat.answer(await c.req.text())));
    app.post('/api/run/stop', (c) => c.json(chat.stop()));
  } else app.all('/api/run/*', (c) => fail(c, 'feature_disabled', 'Runs are off. Start the server with --allow-run.'));

  app.notFound((c) => fail(c, 'not_found', `There is no route ${c.req.method} ${c.req.path}.`));
  app.onError((error, c) => {
    // A client that hangs up while sending is no fault of ours.
    const { reason, message } = c.env.incoming.errored
      ? ({ reason: 'usage', message: 'The request was cut short.' } as const)
      : service.explain(error);
    return fail(c, reason, message);
  });

  const listener = getRequestListener(app.fetch, {
    errorHandler: () =>
      Response.json({ ok: false, reason: 'usage', message: 'The address or Host is malformed.' } satisfies Failure, {
        status: 400,
      }),
  });
  return (request, response) => {
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
    void listener(request, response);
  };
}
