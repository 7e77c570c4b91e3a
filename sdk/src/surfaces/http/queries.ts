import { basename } from 'node:path';
import { tryJson } from '../../documents/json.ts';
import { GsdError } from '../../errors.ts';
import type { Host } from '../../project/host.ts';
import { findProject, inWorkstream } from '../../project/open.ts';
import { Scan } from '../../project/scan.ts';
import { findQuery, runQuery } from '../../query/registry.ts';
import type { Session } from './api.ts';

/** Where the server looks. Nothing that it calls may read beyond the planning files. */
export interface Site {
  host: Host & { planningOnly: true };
  workstream: string | undefined;
}

function inputOf(parameters: URLSearchParams): unknown {
  const names = [...parameters.keys()];
  const stray = names.find((name, at) => !['input', 'ws'].includes(name) || names.indexOf(name) < at);
  if (stray !== undefined)
    throw new GsdError('usage', `Did not expect ${JSON.stringify(stray)}. Give input=<JSON> and ws=<name>, once each.`);
  const input = tryJson(parameters.get('input') || '{}');
  if (input === undefined) throw new GsdError('usage', 'input is not JSON. Send an object, percent-encoded.');
  return input;
}

export async function serveQuery(
  { host, workstream }: Site,
  name: string,
  parameters: URLSearchParams,
): Promise<{ result: unknown; warnings: string[] }> {
  const { query } = await findQuery([name]);
  if (!query.served || query.writes || query.usesNetwork)
    throw new GsdError('forbidden', `${query.name} is not served. Run it as gsd-sdk query ${query.name}.`);
  const warnings = new Set<string>();
  const listening = { ...host, warn: (message: string) => void warnings.add(message) };
  const result = await runQuery(query, inputOf(parameters), listening, parameters.get('ws') || workstream);
  return { result, warnings: [...warnings] };
}

/** It answers even for a damaged project, since the page starts with it. The views say what is wrong. */
export function describeSite(site: Site): Pick<Session, 'project' | 'root' | 'workstreams' | 'workstream'> {
  const flat = findProject({ ...site.host, warn: () => undefined });
  const scan = new Scan(flat);
  const [workstream] = scan.attempt(() => [inWorkstream(flat, site.workstream).workstream]);
  return {
    project: basename(flat.root),
    root: flat.root,
    workstreams: scan.attempt(() => flat.names(flat.shared('workstreams'), 'directory')),
    workstream: workstream ?? null,
  };
}
