import { join } from 'node:path';
import { type Json, tryJson, valueAt } from '../../../documents/json.ts';
import { readOutside } from '../../../project/own-folders.ts';
import { numberAt, textAt, textOfMessage } from '../events.ts';
import { isGuarded, REFUSED } from '../plugins/guard.ts';
import { GUARD_VARIABLE, pluginModule } from '../plugins/module.ts';
import { type Tally, usageAt } from '../tally.ts';
import { type Adapter, flag, notACommand, providerOf, providersFor } from './adapter.ts';

function spend(usage: Json | undefined, tally: Tally): void {
  if (usage)
    tally.spent(usageAt(usage, ['input', 'output', 'cacheRead', 'cacheWrite']), numberAt(usage, 'cost', 'total'));
}

/** In JSON mode pi exits with 0 even when its model failed, so the last message decides. */
function readMessage(message: Json | undefined, tally: Tally): void {
  const stop = textAt(message, 'stopReason');
  tally.model = `${textAt(message, 'provider')}/${textAt(message, 'model')}`;
  tally.said(textOfMessage(message));
  spend(valueAt(message, ['usage']), tally);
  if (stop === 'stop') tally.finished();
  else if (stop === 'error') tally.failed(textAt(message, 'errorMessage') || 'Its request failed.');
  else tally.cutShort('error', `The model's last reply ended as "${stop}".`);
}

export const pi: Adapter = {
  name: 'pi',
  npmPackage: '@earendil-works/pi-coding-agent',
  reportsCost: true,
  sessionVariables: [
    'PI_CODING_AGENT',
    'PI_SESSION_ID',
    'PI_SESSION_FILE',
    'PI_PROVIDER',
    'PI_MODEL',
    'PI_REASONING_LEVEL',
    'GSD_AGENT_DEPTH',
    GUARD_VARIABLE,
  ],

  providers(model, { env, home }) {
    const settings = join(env.PI_CODING_AGENT_DIR || join(home, '.pi', 'agent'), 'settings.json');
    return providersFor(model ? providerOf(model) : textAt(tryJson(readOutside(settings) ?? ''), 'defaultProvider'));
  },

  launch({ prompt, model, reasoningEffort, limits, folder, host }) {
    const guard = isGuarded(limits) ? join(folder, 'guard.js') : undefined;
    return {
      args: [
        ...['--mode', 'json', '--print'],
        ...(limits.permissions === 'restricted' ? ['--tools', 'read,grep,find,ls', '--no-mcp'] : ['--approve']),
        ...flag('--extension', guard),
        ...flag('--model', model),
        ...flag('--thinking', reasoningEffort),
      ],
      ...(guard && {
        env: { [GUARD_VARIABLE]: guard },
        files: { 'guard.js': pluginModule(host.assets, 'forPi', limits) },
      }),
      input: notACommand(prompt),
    };
  },

  reader(tally) {
    const inputs = new Map<string, Json | undefined>();
    return (event) => {
      const [id, tool] = [textAt(event, 'toolCallId'), textAt(event, 'toolName')];
      if (event.type === 'message_end' && textAt(event, 'message', 'role') === 'assistant')
        readMessage(event.message, tally);
      if (event.type === 'entry_appended') spend(valueAt(event, ['entry', 'usage']), tally);
      if (event.type === 'compaction_end') spend(valueAt(event, ['result', 'usage']), tally);
      if (event.type === 'tool_execution_start') {
        inputs.set(id, event.args);
        tally.used(tool, event.args);
      }
      if (event.type !== 'tool_execution_end') return;
      if (event.isError && textOfMessage(event.result).startsWith(REFUSED)) tally.refused(tool, inputs.get(id));
      inputs.delete(id);
    };
  },
};
