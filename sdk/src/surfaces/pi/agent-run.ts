import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Json, tryJson, valueAt } from '../../documents/json.ts';
import type { AgentLaunch } from '../../engine/agent-launch.ts';
import { lineSplitter, textAt, textOfMessage } from '../../run/launch/events.ts';
import { GUARD_VARIABLE } from '../../run/launch/plugins/module.ts';
import type { Context, Surroundings, Usage } from './api.ts';
import { runChild } from './child.ts';

/** How many agents lie between a pi and the user's. */
export const DEPTH_VARIABLE = 'GSD_AGENT_DEPTH';
export const depthOf = ({ env }: Surroundings): number => Number(env[DEPTH_VARIABLE]) || 0;

const STDERR_CHARACTERS = 2_000;

export interface Parent {
  surroundings: Surroundings;
  context: Context;
  signal: AbortSignal | undefined;
  onUsage(usage: Usage, agent: string): void;
}

export interface Outcome {
  failed: boolean;
  /** The agent's last message, or what went wrong. */
  text: string;
}

function flagsFor({ tools, model, model_source }: AgentLaunch, context: Context): string[] {
  const { model: inherited, thinkingLevel } = context;
  const isInherited = model_source === 'parent' && inherited;
  const trusted = context.isProjectTrusted?.();
  return [
    // The provider goes apart from the id, which may have a slash of its own or be offered by several providers.
    ...(isInherited ? ['--provider', inherited.provider, '--model', inherited.id] : model ? ['--model', model] : []),
    ...(isInherited && thinkingLevel ? ['--thinking', thinkingLevel] : []),
    ...(tools.length ? ['--tools', tools.join(',')] : []),
    ...(trusted === undefined ? [] : [trusted ? '--approve' : '--no-approve']),
  ];
}

/** Why a run did not succeed. In JSON mode pi exits with 0 even when its model failed, so the last message decides. */
function faultOf(last: Json | undefined, failure: string | undefined, stderr: string): string | undefined {
  const stop = textAt(last, 'stopReason');
  if (stop === 'error' || stop === 'aborted') return textAt(last, 'errorMessage') || `its request ended as "${stop}"`;
  if (failure) return `pi ${failure}. ${stderr.slice(-STDERR_CHARACTERS)}`;
  if (stop === 'length') return `its reply was cut off at the model's output limit. It began: ${textOfMessage(last)}`;
  return textOfMessage(last) ? undefined : `it gave no reply. ${stderr.slice(-STDERR_CHARACTERS)}`;
}

/** Runs one agent in a pi of its own, and so in a fresh context. It rejects only when cancelled. */
export async function runAgent(
  launch: AgentLaunch,
  task: string,
  { surroundings, context, signal, onUsage }: Parent,
  onTool: (name: string) => void,
): Promise<Outcome> {
  let last: Json | undefined;
  const read = (line: string): void => {
    const event = tryJson(line);
    if (textAt(event, 'type') === 'tool_execution_start') onTool(textAt(event, 'toolName'));
    if (textAt(event, 'type') !== 'message_end' || textAt(event, 'message', 'role') !== 'assistant') return;
    last = valueAt(event, ['message']);
    const usage = valueAt(last, ['usage']);
    if (usage && !signal?.aborted)
      onUsage({ provider: textAt(last, 'provider'), model: textAt(last, 'model'), usage }, launch.agent);
  };

  // Neither text goes in an argument: those are limited in length, and pi would attach a file for a leading `@`.
  const folder = mkdtempSync(join(tmpdir(), 'gsd-agent-'));
  try {
    const instructions = join(folder, 'instructions.md');
    writeFileSync(instructions, launch.instructions);
    const guard = surroundings.env[GUARD_VARIABLE];
    const flags = [
      ...flagsFor(launch, context),
      ...(guard ? ['--extension', guard] : []),
      ...(launch.instructions ? ['--append-system-prompt', instructions] : []),
    ];
    const { failure, stderr } = await runChild([...surroundings.pi, '--mode', 'json', '--no-session', ...flags, '-p'], {
      cwd: context.cwd,
      env: { ...surroundings.env, [DEPTH_VARIABLE]: String(depthOf(surroundings) + 1) },
      signal,
      stdin: `Your task:\n\n${task}`,
      onOutput: lineSplitter(read),
    });
    const fault = faultOf(last, failure, stderr);
    if (!fault) return { failed: false, text: textOfMessage(last) };
    const used = last && `${textAt(last, 'provider')}/${textAt(last, 'model')}`;
    const model = launch.model ?? `pi's default${used ? ` (${used})` : ''}`;
    const text = `${launch.agent} failed. Its model was ${model}, because ${launch.model_reason}.\nCause: ${fault.trim()}`;
    return { failed: true, text };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
