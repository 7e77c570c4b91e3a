import { join } from 'node:path';
import { stringify } from 'smol-toml';
import type { Json, JsonObject } from '../../../documents/json.ts';
import type { Usage } from '../../../engine/ledger/entry.ts';
import type { Host } from '../../../project/host.ts';
import { namesIn } from '../../../project/own-folders.ts';
import { numberAt, textAt } from '../events.ts';
import type { Limits } from '../limits.ts';
import { cacheApart } from '../tally.ts';
import { type Adapter, flag, notACommand } from './adapter.ts';

const SHELL = 'run_shell_command';
const WEB = ['web_fetch', 'google_web_search'];
const NOT_READING = [SHELL, ...WEB, 'write_file', 'replace', 'invoke_agent', 'activate_skill', 'mcp_*'];
/** Leaving plan mode, headless, turns every check off. */
const MODE_SWITCHES = ['enter_plan_mode', 'exit_plan_mode'];

const MAX_MESSAGE_CHARACTERS = 1_000_000;

const SYSTEM_POLICIES: Partial<Record<NodeJS.Platform, string>> = {
  darwin: '/Library/Application Support/GeminiCli/policies',
  win32: 'C:\\ProgramData\\gemini-cli\\policies',
};

/** These have the lowest priority among the user's own rules, so a rule of theirs that denies still holds. */
function defaults({ permissions, commands }: Limits): JsonObject[] {
  const allow = { toolName: SHELL, decision: 'allow', priority: 0, allowRedirection: permissions === 'trusted' };
  if (permissions === 'trusted') return [{ ...allow, allowCommandSubstitution: true }];
  if (permissions !== 'normal') return [];
  return [
    { ...allow, commandPrefix: commands },
    { toolName: WEB, decision: 'deny', priority: 0 },
  ];
}

/** These are in the administrator's tier, above every rule of the user's. */
function bans({ permissions }: Limits): JsonObject[] {
  const deny = { decision: 'deny', priority: 999 };
  if (permissions === 'unrestricted') return [];
  const pushes = { ...deny, toolName: SHELL, commandRegex: 'git (-C .* )?push' };
  const tools = { ...deny, toolName: [...MODE_SWITCHES, ...(permissions === 'restricted' ? NOT_READING : [])] };
  return permissions === 'normal' ? [tools, pushes] : [tools];
}

/** It takes every `@word` for a file to attach, and has no switch for that. It leaves the backslashes in. */
function withoutMentions(prompt: string): string {
  const escaped = prompt.replace(/@(?<!\\@)(?=\S)/g, '\\@');
  const note = 'A backslash was put before at-signs below, so that no file is attached. Read the text without it.';
  return escaped === prompt ? prompt : `${note}\n\n${escaped}`;
}

const userPolicies = ({ env, home }: Host): string => join(env.GEMINI_CLI_HOME || home, '.gemini', 'policies');

const MODES = {
  restricted: ['--approval-mode', 'default', '--extensions', 'none', '--allowed-mcp-server-names', 'gsd-none'],
  normal: ['--approval-mode', 'auto_edit', '--skip-trust'],
  trusted: ['--approval-mode', 'auto_edit', '--skip-trust'],
  unrestricted: ['--approval-mode', 'yolo', '--skip-trust'],
};

/** Thinking is paid for as output, but shows only in the total. */
function usageOf(stats: Json | undefined): Usage {
  const input_tokens = numberAt(stats, 'input_tokens');
  const output_tokens = Math.max(numberAt(stats, 'output_tokens'), numberAt(stats, 'total_tokens') - input_tokens);
  return cacheApart({
    input_tokens,
    output_tokens,
    cache_read_tokens: numberAt(stats, 'cached'),
    cache_write_tokens: 0,
  });
}

export const gemini: Adapter = {
  name: 'Gemini CLI',
  npmPackage: '@google/gemini-cli',
  reportsCost: false,
  sessionVariables: ['GEMINI_CLI', 'GEMINI_CLI_NO_RELAUNCH', 'GEMINI_PROJECT_DIR'],
  providers: () => ['google'],

  obstacle(permissions, _host, { platform }) {
    const folder = SYSTEM_POLICIES[platform] ?? '/etc/gemini-cli/policies';
    const isOverruled = permissions !== 'unrestricted' && namesIn(folder).some((name) => name.endsWith('.toml'));
    return isOverruled ? `it ignores a run's own limits while ${folder} holds policies` : undefined;
  },

  launch: ({ prompt, cwd, model, limits, folder, host }) => ({
    args: [
      ...['--output-format', 'stream-json'],
      ...MODES[limits.permissions],
      // Naming any policy drops the user's own, unless they are named too.
      ...['--policy', userPolicies(host), '--policy', join(folder, 'defaults.toml')],
      ...['--admin-policy', join(folder, 'bans.toml')],
      ...flag('--include-directories', cwd === limits.root ? undefined : limits.root),
      ...flag('--model', model),
    ],
    files: { 'defaults.toml': stringify({ rule: defaults(limits) }), 'bans.toml': stringify({ rule: bans(limits) }) },
    input: notACommand(withoutMentions(prompt)),
  }),

  reader(tally) {
    let message = '';
    let fault = '';
    const calls = new Map<string, [string, Json | undefined]>();
    return (event) => {
      if (event.type === 'message') {
        if (event.role === 'assistant' && message.length < MAX_MESSAGE_CHARACTERS) message += textAt(event, 'content');
        return;
      }
      tally.said(message);
      message = '';
      const id = textAt(event, 'tool_id');
      if (event.type === 'init') tally.model = textAt(event, 'model') || null;
      if (event.type === 'error' && event.severity === 'error') fault = textAt(event, 'message');
      if (event.type === 'tool_use') {
        calls.set(id, [textAt(event, 'tool_name'), event.parameters]);
        tally.used(textAt(event, 'tool_name'), event.parameters);
      }
      if (event.type === 'tool_result') {
        const call = calls.get(id);
        if (call && /policy|not_registered/.test(textAt(event, 'error', 'type'))) tally.refused(...call);
        calls.delete(id);
      }
      if (event.type !== 'result') return;
      tally.total(usageOf(event.stats));
      if (event.status === 'success' && !fault) tally.finished();
      else tally.failed(textAt(event, 'error', 'message') || fault || 'It gave no reason.');
    };
  },
};
