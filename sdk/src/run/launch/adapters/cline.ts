import { join } from 'node:path';
import { type Json, tryJson, valueAt } from '../../../documents/json.ts';
import { numberAt, textAt } from '../events.ts';
import { AT_SIGN, NOBODY_TO_ASK } from '../plugins/cline.ts';
import { REFUSED } from '../plugins/guard.ts';
import { pluginModule } from '../plugins/module.ts';
import { cacheApart, type Tally, usageAt } from '../tally.ts';
import { type Adapter, flag, providersFor } from './adapter.ts';
import { dataFolder, mirrorOfConfig, providerSettings } from './cline-config.ts';

const COUNTS = ['inputTokens', 'outputTokens', 'cacheReadTokens', 'cacheWriteTokens'] as const;

/** It counts a refused call as a mistake, and by default gives up after three in a row. */
const MISTAKES_ALLOWED = 10;

function readResult(result: Json, fault: string, tally: Tally): void {
  const reason = textAt(result, 'finishReason');
  tally.model = textAt(result, 'model', 'id') || null;
  tally.total(cacheApart(usageAt(valueAt(result, ['usage']), COUNTS)), numberAt(result, 'usage', 'totalCost'));
  if (reason === 'completed') tally.finished();
  else if (reason === 'error') tally.failed(fault || 'Its request failed.');
  // Here the fault is a tool's, and may quote anything.
  else tally.cutShort(fault.includes(REFUSED) ? 'denied' : 'error', `Its run ended as "${reason}". ${fault}`);
}

export const cline: Adapter = {
  name: 'Cline',
  npmPackage: 'cline',
  reportsCost: true,
  sessionVariables: ['CLINE_TOOL_APPROVAL_MODE', 'CLINE_RUN_AS_HUB_DAEMON'],
  providers: (_model, host) => providersFor(textAt(tryJson(providerSettings(host)), 'lastUsedProvider') || 'cline'),

  launch({ prompt, model, reasoningEffort, limits, folder, host }) {
    const { links, files } = mirrorOfConfig(host, 'config', pluginModule(host.assets, 'forCline', limits));
    // It saves the model as the user's choice, so it gets a copy to save in. A login has to be renewed in the real file.
    const settings = providerSettings(host);
    const stored = tryJson(settings);
    const login = valueAt(stored, ['providers', textAt(stored, 'lastUsedProvider'), 'settings', 'auth']);
    const isCopied = Boolean(stored) && !login;
    return {
      args: [
        ...['--json', '--act', '--auto-approve', 'false', '--retries', String(MISTAKES_ALLOWED)],
        ...['--config', join(folder, 'config')],
        ...flag('--model', model),
        ...flag('--thinking', reasoningEffort),
        // It insists on a prompt here, and puts stdin after it.
        'Your task:',
      ],
      env: {
        CLINE_DATA_DIR: dataFolder(host),
        // Otherwise a shared daemon does the work, and goes on when the unit is stopped.
        CLINE_SESSION_BACKEND_MODE: 'local',
        // Its own limit of 4 seconds is too short for a machine that runs several units.
        CLINE_PLUGIN_IMPORT_TIMEOUT_MS: '120000',
        ...(isCopied && { CLINE_PROVIDER_SETTINGS_PATH: join(folder, 'providers.json') }),
      },
      files: { ...files, ...(isCopied && { 'providers.json': settings }) },
      links,
      input: prompt.replaceAll('@', AT_SIGN),
    };
  },

  reader(tally) {
    let fault = '';
    const inputs = new Map<string, Json | undefined>();
    return (line) => {
      if (line.type === 'run_result') readResult(line, fault, tally);
      const { event } = line;
      const [id, tool] = [textAt(event, 'toolCallId'), textAt(event, 'toolName')];
      const isMain = !textAt(event, 'parentAgentId');
      const what = `${textAt(event, 'type')} ${textAt(event, 'contentType')}`.trim();
      if (what === 'usage') tally.spent(cacheApart(usageAt(event, COUNTS)), numberAt(event, 'cost'));
      if (what === 'error' && isMain) fault = textAt(event, 'error', 'message');
      if (what === 'content_end text' && isMain) tally.said(textAt(event, 'text'));
      if (what === 'content_start tool') {
        inputs.set(id, valueAt(event, ['input']));
        tally.used(tool, inputs.get(id));
      }
      if (what !== 'content_end tool') return;
      if ([REFUSED, NOBODY_TO_ASK].some((words) => textAt(event, 'error').includes(words)))
        tally.refused(tool, inputs.get(id));
      inputs.delete(id);
      if (!textAt(event, 'error').includes('requires approval in a TTY')) return;
      tally.cutShort('error', "Cline did not load the run's plugin, without which no tool runs. Its log says why.");
      tally.giveUp();
    };
  },
};
