import { type Json, type JsonObject, valueAt } from '../../../documents/json.ts';
import { textAt } from '../events.ts';
import type { Limits } from '../limits.ts';
import { delegates, editsAt, patchesAt, reads, refusal, runs, type ToolTable } from './guard.ts';

/** Only the plugin defines this agent, and OpenCode is told to start with it. So it cannot start unguarded. */
export const OPENCODE_AGENT = 'gsd-unit';

const TOOLS: ToolTable = {
  read: reads,
  grep: reads,
  glob: reads,
  lsp: reads,
  skill: reads,
  todowrite: reads,
  // What a call to an unknown tool becomes.
  invalid: reads,
  write: editsAt('filePath'),
  edit: editsAt('filePath'),
  apply_patch: patchesAt('patchText'),
  bash: runs,
  task: delegates,
};

/** Its own output leaves out the model, what its agents spend, and that it is waiting to try again. */
function unreported({ type, properties }: JsonObject): JsonObject | undefined {
  const [part = null, info = null, status = null] = ['part', 'info', 'status'].map((key) => valueAt(properties, [key]));
  if (type === 'message.part.updated' && textAt(part, 'type') === 'step-finish') return { type: 'gsd_step', part };
  if (type === 'session.status' && textAt(status, 'type') === 'retry') return { type: 'gsd_retry', status };
  if (type !== 'message.updated' || textAt(info, 'role') !== 'assistant') return undefined;
  const model = `${textAt(info, 'providerID')}/${textAt(info, 'modelID')}`;
  return textAt(info, 'agent') === OPENCODE_AGENT ? { type: 'gsd_model', model } : undefined;
}

export function forOpenCode(limits: Limits): (place: { directory: string }) => Promise<object> {
  return async ({ directory: cwd }) => ({
    async config(config: { agent?: JsonObject }): Promise<void> {
      const permission: JsonObject = limits.permissions === 'unrestricted' ? { '*': 'allow', question: 'deny' } : {};
      config.agent = { ...config.agent, [OPENCODE_AGENT]: { mode: 'primary', permission } };
    },
    async 'tool.execute.before'({ tool }: { tool: string }, { args: input }: { args: Json }): Promise<void> {
      const reason = refusal(TOOLS, { tool, input, cwd }, limits);
      if (reason) throw new Error(reason);
    },
    async event({ event }: { event: JsonObject }): Promise<void> {
      const line = unreported(event);
      if (line) process.stdout.write(`${JSON.stringify(line)}\n`);
    },
  });
}
