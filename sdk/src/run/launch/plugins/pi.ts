import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Json } from '../../../documents/json.ts';
import type { Limits } from '../limits.ts';
import { delegates, editsAt, reads, refusal, runs, type ToolTable } from './guard.ts';
import { PLUGINS_FILE } from './module.ts';

const TOOLS: ToolTable = {
  read: reads,
  grep: reads,
  find: reads,
  ls: reads,
  write: editsAt('path'),
  edit: editsAt('path'),
  bash: runs,
  gsd_query: delegates,
  gsd_tasks: delegates,
};

interface Pi {
  on(event: 'tool_call', handler: (call: { toolName: string; input: Json }, context: { cwd: string }) => unknown): void;
}

export function forPi(limits: Limits): (pi: Pi) => void {
  // An install from before the runner would start its agents without this extension.
  const passesGuardOn = limits.installs.every((assets) => existsSync(join(assets, PLUGINS_FILE)));
  const tools = passesGuardOn ? { ...TOOLS, gsd_subagent: delegates } : TOOLS;
  return (pi) =>
    pi.on('tool_call', ({ toolName: tool, input }, { cwd }) => {
      const reason = refusal(tools, { tool, input, cwd }, limits);
      return reason ? { block: true, reason } : undefined;
    });
}
