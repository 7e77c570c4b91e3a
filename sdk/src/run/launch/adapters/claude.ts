import { join } from 'node:path';
import { type Json, type JsonObject, valueAt } from '../../../documents/json.ts';
import { listAt, numberAt, textAt } from '../events.ts';
import { type Limits, PUSHES } from '../limits.ts';
import { addUsage, NO_USAGE, type Tally, usageAt } from '../tally.ts';
import { type Adapter, flag, notACommand } from './adapter.ts';

const shellRule = (command: string): string => `Bash(${command} *)`;

function rules({ permissions, commands }: Limits): JsonObject {
  if (permissions === 'normal') return { allow: commands.map(shellRule), deny: PUSHES.map(shellRule) };
  return permissions === 'trusted' ? { allow: ['Bash', 'PowerShell', 'WebFetch', 'WebSearch'] } : {};
}

const MODES = {
  // A tool that is not offered is beyond the reach of any allow rule.
  restricted: ['--permission-mode', 'dontAsk', '--tools', 'Read,Grep,Glob', '--strict-mcp-config'],
  normal: ['--permission-mode', 'acceptEdits'],
  trusted: ['--permission-mode', 'acceptEdits'],
  unrestricted: ['--permission-mode', 'bypassPermissions'],
};

const IN_MESSAGE = ['input_tokens', 'output_tokens', 'cache_read_input_tokens', 'cache_creation_input_tokens'] as const;
const BY_MODEL = ['inputTokens', 'outputTokens', 'cacheReadInputTokens', 'cacheCreationInputTokens'] as const;

/** `modelUsage` counts agents and side requests too, from the start of the process. `usage` does not. */
function readResult(event: JsonObject, tally: Tally): void {
  const models: Json[] = Object.values(valueAt(event, ['modelUsage']) ?? {});
  const isPriced = models.every((model) => textAt(model, 'costBasis') !== 'unknown');
  const usage = models.map((model) => usageAt(model, BY_MODEL)).reduce(addUsage, NO_USAGE);
  if (models.length) tally.total(usage, isPriced ? numberAt(event, 'total_cost_usd') : 0);
  for (const denial of listAt(event, 'permission_denials'))
    tally.refused(textAt(denial, 'tool_name'), valueAt(denial, ['tool_input']));

  const [subtype, result] = [textAt(event, 'subtype'), textAt(event, 'result')];
  if (subtype === 'error_max_budget_usd') tally.cutShort('stopped', 'It reached the budget that was left.');
  else if (event.is_error || subtype !== 'success') {
    const cause = result || listAt(event, 'errors').join('\n') || subtype;
    tally.failed(cause, numberAt(event, 'api_error_status'));
  } else if (event.num_turns === 0) tally.cutShort('error', `It ended before it asked the model. ${result}`);
  else if (event.stop_reason === 'refusal') tally.cutShort('error', 'The model declined the task.');
  else tally.finished();
}

export const claude: Adapter = {
  name: 'Claude Code',
  npmPackage: '@anthropic-ai/claude-code',
  reportsCost: true,
  sessionVariables: [
    'CLAUDECODE',
    'CLAUDE_CODE_ENTRYPOINT',
    'CLAUDE_CODE_SESSION_ID',
    'CLAUDE_CODE_CHILD_SESSION',
    'CLAUDE_CODE_SSE_PORT',
    'CLAUDE_CODE_CHILD_NOTES_DIR',
    'CLAUDE_CODE_MESSAGING_SOCKET',
    'CLAUDE_CODE_MESSAGING_TOKEN',
    'CLAUDE_CODE_SESSION_ATTENDED',
    'CLAUDE_PID',
    'CLAUDE_PROJECT_DIR',
    'CLAUDE_ENV_FILE',
  ],
  providers: () => ['anthropic'],

  obstacle: (permissions, { env }, { uid }) =>
    permissions === 'unrestricted' && uid === 0 && env.IS_SANDBOX !== '1'
      ? 'it will not skip its checks for root'
      : undefined,

  launch: ({ prompt, cwd, model, reasoningEffort, maxCostUsd, limits, folder }) => ({
    args: [
      ...['--print', '--output-format', 'stream-json', '--verbose'],
      ...MODES[limits.permissions],
      ...['--settings', join(folder, 'settings.json')],
      ...flag('--add-dir', cwd === limits.root ? undefined : limits.root),
      ...flag('--model', model),
      ...flag('--effort', reasoningEffort),
      ...flag('--max-budget-usd', maxCostUsd),
    ],
    env: { CLAUDE_CODE_DISABLE_FILE_MENTIONS: '1' },
    files: { 'settings.json': JSON.stringify({ permissions: rules(limits) }) },
    input: notACommand(prompt),
  }),

  reader(tally) {
    // Each block of a message is an event of its own, with the whole message's usage.
    const counted = new Map<string, string>();
    return (event) => {
      if (event.type === 'result') readResult(event, tally);
      if (event.type === 'system' && event.subtype === 'init') tally.model = textAt(event, 'model') || null;
      if (event.type === 'rate_limit_event' && textAt(event, 'rate_limit_info', 'status') === 'rejected')
        tally.limitedUntil(numberAt(event, 'rate_limit_info', 'resetsAt'));
      // An error comes dressed as a message, and again in the result.
      if (event.type !== 'assistant' || event.error) return;

      const [agent, id] = [textAt(event, 'parent_tool_use_id'), textAt(event, 'message', 'id')];
      if (counted.get(agent) !== id) tally.spent(usageAt(valueAt(event, ['message', 'usage']), IN_MESSAGE));
      counted.set(agent, id);
      for (const block of listAt(event, 'message', 'content')) {
        if (textAt(block, 'type') === 'tool_use') tally.used(textAt(block, 'name'), valueAt(block, ['input']));
        else if (!agent) tally.said(textAt(block, 'text'));
      }
    };
  },
};
