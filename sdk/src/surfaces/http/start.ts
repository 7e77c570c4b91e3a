import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { createRequire } from 'node:module';
import { type AddressInfo, isIPv6 } from 'node:net';
import { hostname as machineName } from 'node:os';
import { join } from 'node:path';
import { printable } from '../../documents/safe-text.ts';
import { errorCode, GsdError, toGsdError } from '../../errors.ts';
import { kindOf, readBytes } from '../../project/disk.ts';
import type { Host } from '../../project/host.ts';
import { findProject, inWorkstream } from '../../project/open.ts';
import { readRelease } from '../../project/release.ts';
import type { VerbCall } from '../cli/verbs.ts';
import { accessFor, isLoopback, isWildcard } from './access.ts';
import type * as App from './app.ts';
import { openBrowser } from './browser.ts';
import { watchProject } from './changes.ts';
import { Chat } from './chat.ts';
import { EventStreams } from './event-streams.ts';
import { type ServerOptions, serverOptions } from './options.ts';
import { describeSite, type Site, serveQuery } from './queries.ts';
import { Shutdown } from './shutdown.ts';

/** Under the assets folder: `app.ts` with hono. */
export const APP_FILE = 'lib/server.cjs';

const PAGE_FILES = [
  ['/', 'lib/web.html', 'text/html'],
  ['/web.js', 'lib/web.js', 'text/javascript'],
  ['/web.css', 'lib/web.css', 'text/css'],
] as const;

function loadApp({ assets }: Host): typeof App {
  const path = join(assets, APP_FILE);
  if (kindOf(path) !== 'file') throw new GsdError('file_not_found', `${path} is missing. Run the installer again.`);
  return createRequire(path)(path);
}

/** Read once, so that the page stays that of the running build through an upgrade. */
function loadPage({ assets, warn }: Host): App.Service['page'] {
  return Object.fromEntries(
    PAGE_FILES.flatMap(([route, file, type]) => {
      const text = readBytes(join(assets, file))?.toString();
      if (text === undefined)
        warn(`${join(assets, file)} is missing, so the page will not work. Run the installer again.`);
      return text === undefined ? [] : [[route, { type, text }]];
    }),
  );
}

async function listen(server: Server, { port, hostname }: ServerOptions): Promise<AddressInfo> {
  try {
    await once(server.listen(port, hostname), 'listening');
    return server.address() as AddressInfo;
  } catch (error) {
    const code = errorCode(error);
    const another = 'Choose another with --port, or --port 0 for any that is free.';
    if (code === 'EADDRINUSE') throw new GsdError('port_in_use', `Port ${port} on ${hostname} is in use. ${another}`);
    if (code === 'EACCES') throw new GsdError('io_failed', `You may not listen on port ${port}. ${another}`);
    throw new GsdError('usage', `Cannot listen on ${hostname} (${code}). Give --host an address of this machine.`);
  }
}

function addressOf({ address, port }: AddressInfo, token: string): string {
  const reached = isWildcard(address) ? '127.0.0.1' : address;
  return `http://${isIPv6(reached) ? `[${reached}]` : reached}:${port}/#token=${encodeURIComponent(token)}`;
}

/** `gsd-sdk server`. It resolves once a signal has ended the server. */
export async function serve(call: VerbCall): Promise<number> {
  // Under --json-errors a failure to start is stderr's only line, so warnings wait until there has been none.
  let early: string[] | undefined = [];
  const warn = (message: string): void => void (early ? early.push(message) : call.host.warn(message));
  const options = serverOptions({ ...call, host: { ...call.host, warn } });
  if (!options) return 0;
  const { host, token, workstream, allowRun, permissions, runtime = null, graceMs } = options;
  const site: Site = { host: { ...host, planningOnly: true }, workstream };
  const project = findProject(site.host);
  if (workstream || host.env.GSD_WORKSTREAM) inWorkstream(project, workstream);
  const [{ createListener }, version, page] = [loadApp(host), readRelease(host), loadPage(host)];

  const streams: EventStreams = new EventStreams(() =>
    watchProject(host, () => streams.send('change', { at: host.now().toISOString() })),
  );
  const chat = allowRun ? new Chat(site.host, options, (event) => streams.send('run', event)) : undefined;
  const server = createServer();
  const shutdown = new Shutdown(server);
  const bound = await listen(server, options);
  early.forEach(call.host.warn);
  early = undefined;
  server.on('error', ({ message }) => host.warn(message));
  server.on(
    'request',
    createListener({
      access: accessFor(token, bound.address, [options.hostname, ...options.allowedHosts], machineName()),
      version,
      page,
      streams,
      chat,
      isDraining: () => shutdown.isDraining,
      session: () => ({ ...describeSite(site), allow_run: allowRun, permissions, runtime }),
      query: (name, parameters) => serveQuery(site, name, parameters),
      explain(error) {
        const { reason, message } = toGsdError(error);
        if (reason === 'unknown') host.warn(message);
        return { reason, message };
      },
    }),
  );
  const ended = shutdown.afterSignal(graceMs, streams, chat, () => {
    try {
      call.stderr(`Stopping. Open work has up to ${graceMs / 1000} s; signal again to end it now.\n`);
    } catch {
      // After SIGHUP there is no terminal to tell.
    }
  });

  if (!isLoopback(bound.address)) {
    const power = allowRun ? 'read the planning files and start runs as you' : 'read the planning files';
    host.warn(
      `Other machines can reach ${bound.address}, and the traffic is not encrypted. Whoever sees the token can ${power}. Prefer an SSH tunnel, or a proxy with TLS.`,
    );
  }
  if (!project.hasPlanning) host.warn(`${project.root} has no .planning/ folder yet.`);
  const address = addressOf(bound, token);
  call.stderr(
    `Serving ${printable(project.root)}${allowRun ? `, with runs up to ${permissions}` : ''}. Ctrl-C stops.\n`,
  );
  call.stdout(`${address}\n`);
  const tidy = options.opens ? openBrowser(host, address) : undefined;
  await ended;
  tidy?.();
  return 0;
}
