import { randomBytes } from 'node:crypto';
import { resolve } from 'node:path';
import { PERMISSIONS } from '../../engine/ledger/entry.ts';
import { GsdError } from '../../errors.ts';
import { kindOf } from '../../project/disk.ts';
import type { Host } from '../../project/host.ts';
import { integer, oneOf, optional, text, toggle } from '../../query/input.ts';
import { RUNTIME_IDS } from '../../run/launch/runtime.ts';
import { verbInput } from '../cli/verb-input.ts';
import type { VerbCall } from '../cli/verbs.ts';
import type { RunLimits } from './chat-requests.ts';

export interface ServerOptions extends RunLimits {
  /** Its working directory is the folder to serve. Its environment lacks the token, so no child inherits that. */
  host: Host;
  port: number;
  hostname: string;
  allowedHosts: string[];
  opens: boolean;
  allowRun: boolean;
  token: string;
}

const DEFAULT_PORT = 4737;
const DEFAULT_GRACE_MS = 30_000;
/** The longest that a timer can wait. */
const MAX_GRACE_MS = 2 ** 31 - 1;

function tokenOf({ env, warn }: Host): string {
  const token = env.GSD_WEB_AUTH_TOKEN;
  if (!token) return randomBytes(32).toString('base64url');
  if (!/^[!-~]{1,1024}$/.test(token))
    throw new GsdError('usage', 'GSD_WEB_AUTH_TOKEN must be at most 1,024 ASCII characters, with no spaces.');
  if (token.length < 16) warn('GSD_WEB_AUTH_TOKEN is under 16 characters, and so is easy to guess.');
  return token;
}

function graceOf({ env }: Host): number {
  const given = env.GSD_WEB_SHUTDOWN_GRACE_MS;
  if (!given) return DEFAULT_GRACE_MS;
  if (/^\d+$/.test(given) && Number(given) <= MAX_GRACE_MS) return Number(given);
  throw new GsdError(
    'usage',
    `GSD_WEB_SHUTDOWN_GRACE_MS must be a whole number of milliseconds up to ${MAX_GRACE_MS}, not ${JSON.stringify(given)}.`,
  );
}

function hostNames(list = ''): string[] {
  const names = list.split(',').flatMap((name) => name.trim() || []);
  const odd = names.find((name) => !/^(?:[\w.-]+|\[[\da-f:.]+\])$/i.test(name));
  if (odd)
    throw new GsdError('usage', `--allow-host takes names with no scheme, port or *, not ${JSON.stringify(odd)}.`);
  return names;
}

/** Undefined once `--help` has been answered. */
export function serverOptions(call: VerbCall): ServerOptions | undefined {
  const input = verbInput(call, {
    name: 'server',
    summary: 'Serves the dashboard of a project, until it is interrupted.',
    input: {
      dir: optional(text("The project's folder; by default, the working directory")),
      port: optional(integer(`By default, ${DEFAULT_PORT}. 0 takes any that is free`)),
      host: optional(text('The address to listen on; by default, 127.0.0.1')),
      allowHost: optional(text('More names that the Host header may have, with commas between them')),
      noOpen: toggle('Open no browser'),
      allowRun: toggle('Let the page start the runner'),
      permissions: optional(oneOf(PERMISSIONS, 'The widest profile that such a run may have; by default, normal')),
      runtime: optional(oneOf(RUNTIME_IDS, 'The runtime of a run that names none')),
    },
    positional: ['dir'],
  });
  if (!input) return undefined;
  const { port = DEFAULT_PORT, permissions = 'normal', allowRun = false, runtime } = input;
  if (port > 65_535) throw new GsdError('usage', `--port is at most 65535, not ${port}.`);
  if (!allowRun && (input.permissions || runtime)) call.host.warn('Without --allow-run, the page can start no run.');
  const cwd = resolve(call.host.cwd, input.dir ?? '.');
  if (kindOf(cwd) !== 'directory') throw new GsdError('file_not_found', `${cwd} is not a folder. Name the project's.`);
  const { GSD_WEB_AUTH_TOKEN: _, ...env } = call.host.env;
  return {
    host: { ...call.host, cwd, env },
    port,
    hostname: (input.host ?? '127.0.0.1').replace(/^\[(.*)\]$/, '$1'),
    allowedHosts: hostNames(input.allowHost),
    opens: !input.noOpen,
    allowRun,
    permissions,
    runtime,
    workstream: call.flags.workstream,
    token: tokenOf(call.host),
    graceMs: graceOf(call.host),
  };
}
