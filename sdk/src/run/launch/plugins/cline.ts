import { isJsonObject, type Json, type JsonObject } from '../../../documents/json.ts';
import { listAt, textAt } from '../events.ts';
import type { Limits } from '../limits.ts';
import { type Action, delegates, editsAt, patchesAt, reads, refusal, type ToolTable } from './guard.ts';

/** Cline attaches a file for each `@path`, and has no escape. So at-signs reach it as this private character. */
export const AT_SIGN = '\u{10fffd}';

/** Left to itself, Cline answers a question with its first option. */
export const NOBODY_TO_ASK =
  'Nobody is here to answer. If you cannot go on without an answer, end your turn with the question.';

function runsAll(input: Json | undefined): Action {
  const commands = listAt(input, 'commands');
  const lines = commands.filter((command) => typeof command === 'string');
  return { does: 'run', lines: lines.length === commands.length ? lines : [] };
}

const TOOLS: ToolTable = {
  read_files: reads,
  search_codebase: reads,
  skills: reads,
  editor: editsAt('path'),
  apply_patch: patchesAt('input'),
  run_commands: runsAll,
  spawn_agent: delegates,
};

const hasStandIn = (part: Json): boolean => textAt(part, 'text').includes(AT_SIGN);

const restoredPart = (part: Json): Json =>
  isJsonObject(part) && hasStandIn(part) ? { ...part, text: textAt(part, 'text').replaceAll(AT_SIGN, '@') } : part;

const restored = (message: Json): Json =>
  isJsonObject(message) ? { ...message, content: listAt(message, 'content').map(restoredPart) } : message;

export function forCline(limits: Limits): object {
  return {
    name: 'gsd-unit',
    manifest: { capabilities: ['hooks'] },
    hooks: {
      beforeModel(call: JsonObject): JsonObject | undefined {
        const messages = listAt(call, 'request', 'messages');
        const isNeeded = messages.some((message) => listAt(message, 'content').some(hasStandIn));
        return isNeeded ? { messages: messages.map(restored) } : undefined;
      },
      // Cline is started with nothing approved, so without this plugin no tool runs.
      beforeTool(call: JsonObject): JsonObject {
        const name = textAt(call, 'toolCall', 'toolName');
        const tool = name.startsWith('subagent_') ? 'spawn_agent' : name;
        const reason =
          tool === 'ask_question'
            ? NOBODY_TO_ASK
            : refusal(TOOLS, { tool, input: call.input, cwd: process.cwd() }, limits);
        return reason ? { skip: true, reason } : { policy: { autoApprove: true } };
      },
    },
  };
}
