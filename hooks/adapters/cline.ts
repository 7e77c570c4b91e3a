import { type Json, type JsonObject, valueAt } from '../../sdk/src/documents/json.ts';
import type { Happening, Outcome, ToolUse, Usage } from '../event.ts';
import type { PluginAdapter, ToolTable } from './adapter.ts';
import { windowFinder } from './cline-window.ts';
import { percentLeft } from './session-log.ts';
import { fetches, numberAt, patches, reads, runs, textAt, textsIn, toolUse, writes } from './tools.ts';

const TOOLS: ToolTable = {
  read_files: reads('path', 'file_paths'),
  editor: writes('path', 'new_text'),
  apply_patch: patches,
  run_commands: runs('commands', 'command'),
  fetch_web_content: fetches,
};

const toolOf = (call: JsonObject): ToolUse =>
  toolUse(TOOLS, textAt(call, 'toolCall', 'toolName'), valueAt(call, ['toolCall', 'input']));

function lastMessage(call: JsonObject, role: 'user' | 'assistant'): Json | undefined {
  const messages = valueAt(call, ['snapshot', 'messages']);
  return Array.isArray(messages) ? messages.findLast((message) => textAt(message, 'role') === role) : undefined;
}

const lastPrompt = (call: JsonObject): string => textsIn(valueAt(lastMessage(call, 'user'), ['content'])).join('\n');

/** The snapshot's own `usage` is a sum over the run, so this goes by the last reply. */
function usageOf(call: JsonObject, windowOf: ReturnType<typeof windowFinder>): Usage | undefined {
  const reply = lastMessage(call, 'assistant');
  const [provider, model] = ['provider', 'id'].map((key) => textAt(reply, 'modelInfo', key));
  const tokens = (kind: string): number => numberAt(reply, 'metrics', `${kind}Tokens`) ?? 0;
  const [input, cached] = [tokens('input'), tokens('cacheRead') + tokens('cacheWrite')];
  // Most providers count cached tokens as input. One that does not gives itself away by having more of them.
  const used = input + (cached > input ? cached : 0) + tokens('output');
  const left = provider && model ? percentLeft(used, windowOf(provider, model)) : undefined;
  return left === undefined ? undefined : { left, at: numberAt(reply, 'createdAt') ?? 0 };
}

const forModel = ({ advice }: Outcome): JsonObject | undefined => (advice ? { appendContext: advice } : undefined);

export const cline: PluginAdapter = (run, host) => {
  const windowOf = windowFinder(host);
  let setting: JsonObject = {};
  let hasStarted = false;
  const tell = (call: JsonObject, what: () => Happening): Outcome =>
    run(() => ({
      ...what(),
      session: textAt(setting, 'session', 'sessionId') ?? textAt(call, 'snapshot', 'conversationId'),
      cwd: textAt(setting, 'cwd') ?? textAt(setting, 'workspaceInfo', 'rootPath') ?? process.cwd(),
      inSubagent: Boolean(textAt(call, 'snapshot', 'parentAgentId')),
    }));

  return {
    name: 'gsd-hooks',
    manifest: { capabilities: ['hooks'] },
    setup(_api: unknown, given: JsonObject) {
      // Cline also sets a plugin up with no session, only to list it.
      if (!textAt(given, 'session', 'sessionId') && hasStarted) return;
      setting = given;
      hasStarted = false;
    },
    hooks: {
      beforeRun(call: JsonObject) {
        const { advice, display } = hasStarted ? {} : tell(call, () => ({ at: 'session-start' }));
        hasStarted = true;
        tell(call, () => ({ at: 'prompt', text: lastPrompt(call) }));
        // A plugin has no way to show the user anything.
        return forModel({ advice: [advice, display && `For the user: ${display}`].filter(Boolean).join('\n') });
      },
      beforeTool(call: JsonObject) {
        const outcome = tell(call, () => ({ at: 'before-tool', tool: toolOf(call) }));
        return outcome.refusal ? { skip: true, reason: outcome.refusal } : forModel(outcome);
      },
      afterTool: (call: JsonObject) =>
        forModel(
          tell(call, () => ({
            at: 'after-tool',
            tool: toolOf(call),
            output: textsIn(valueAt(call, ['result', 'output']), 'result').join('\n'),
            usage: () => usageOf(call, windowOf),
          })),
        ),
    },
  };
};
