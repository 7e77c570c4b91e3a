import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isJsonObject, type Json, type JsonObject, overlay, tryJson, valueAt } from '../../../documents/json.ts';
import { GsdError } from '../../../errors.ts';
import { listAt, numberAt, textAt } from '../events.ts';
import { REFUSED } from '../plugins/guard.ts';
import { pluginModule } from '../plugins/module.ts';
import { OPENCODE_AGENT } from '../plugins/opencode.ts';
import type { Tally } from '../tally.ts';
import { type Adapter, flag, providerOf, providersFor, type Unit } from './adapter.ts';

const PLUGIN = 'gsd-unit-plugin.mjs';
const LONGEST_WAIT_S = 45;
const RETRIES = 4;

/** The user's inline config, with ours over it. */
function inlineConfig({ host, folder }: Unit): JsonObject {
  const theirs = tryJson(host.env.OPENCODE_CONFIG_CONTENT || '{}');
  if (!isJsonObject(theirs))
    throw new GsdError('usage', 'OPENCODE_CONFIG_CONTENT is not a plain JSON object, so a unit cannot add to it.');
  const others = listAt(theirs, 'plugin').filter((plugin) => !String(plugin).endsWith(PLUGIN));
  return overlay(theirs, {
    plugin: [...others, pathToFileURL(join(folder, PLUGIN)).href],
    default_agent: OPENCODE_AGENT,
    experimental: { continue_loop_on_deny: true },
  });
}

/** OpenCode would wait in silence for as long as it is told, and keep trying. A long wait is the runner's to make. */
function readRetry(status: Json | undefined, tally: Tally): void {
  const next = numberAt(status, 'next') / 1000;
  const isLong = tally.secondsUntil(next) > LONGEST_WAIT_S;
  if (!isLong && numberAt(status, 'attempt') <= RETRIES) return;
  // Only a server's Retry-After makes it wait that long.
  tally.failed(textAt(status, 'message'), isLong ? 429 : 0);
  if (isLong) tally.limitedUntil(next);
  tally.giveUp();
}

export const opencode: Adapter = {
  name: 'OpenCode',
  npmPackage: 'opencode-ai',
  reportsCost: true,
  sessionVariables: ['OPENCODE', 'OPENCODE_PID', 'OPENCODE_RUN_ID', 'OPENCODE_PROCESS_ROLE'],
  providers: (model) => providersFor(providerOf(model)),

  obstacle: (_permissions, { env }) =>
    /^(?:1|true)$/i.test(env.OPENCODE_PURE ?? '') ? "OPENCODE_PURE keeps out the run's plugin, so unset it" : undefined,

  launch: (unit) => ({
    args: [
      // A title spares the request that would make one up.
      ...['run', '--format', 'json', '--title', 'GSD unit'],
      ...(unit.limits.permissions === 'restricted' ? [] : ['--auto']),
      ...flag('--model', unit.model),
      ...flag('--variant', unit.reasoningEffort),
    ],
    env: { OPENCODE_CONFIG_CONTENT: JSON.stringify(inlineConfig(unit)) },
    files: { [PLUGIN]: pluginModule(unit.host.assets, 'forOpenCode', unit.limits) },
  }),

  reader: (tally) => (event) => {
    const { part, error } = event;
    if (event.type === 'gsd_model') tally.model = textAt(event, 'model');
    if (event.type === 'gsd_retry') readRetry(event.status, tally);
    if (event.type === 'text') tally.said(textAt(part, 'text'));
    if (event.type === 'tool_use') {
      const [tool, input, fault] = [
        textAt(part, 'tool'),
        valueAt(part, ['state', 'input']),
        textAt(part, 'state', 'error'),
      ];
      tally.used(tool, input);
      if (fault.startsWith(REFUSED) || /^The user (?:rejected|has specified a rule)/.test(fault))
        tally.refused(tool, input);
    }
    if (event.type === 'gsd_step') {
      const count = (...path: string[]): number => numberAt(part, 'tokens', ...path);
      const usage = {
        input_tokens: count('input'),
        output_tokens: count('output') + count('reasoning'),
        cache_read_tokens: count('cache', 'read'),
        cache_write_tokens: count('cache', 'write'),
      };
      tally.spent(usage, numberAt(part, 'cost'));
    }
    if (event.type === 'step_finish') {
      const reason = textAt(part, 'reason');
      if (reason === 'stop') tally.finished();
      else if (reason === 'tool-calls') tally.cutShort('denied', 'It stopped at a call that needed approval.');
      else tally.cutShort('error', `The model's last reply ended as "${reason}".`);
    }
    if (event.type === 'error')
      tally.failed(textAt(error, 'data', 'message') || textAt(error, 'name'), numberAt(error, 'data', 'statusCode'));
  },
};
