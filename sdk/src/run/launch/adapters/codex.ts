import { dirname, join } from 'node:path';
import { parse, TomlError } from 'smol-toml';
import { isJsonObject, valueAt } from '../../../documents/json.ts';
import { GsdError } from '../../../errors.ts';
import type { Host } from '../../../project/host.ts';
import { readOutside } from '../../../project/own-folders.ts';
import { gitFolders } from '../../../project/root.ts';
import { listAt, textAt } from '../events.ts';
import { type Adapter, flag, type Unit } from './adapter.ts';
import { codexUsage, readLogs } from './codex-log.ts';

/** Keeps the flag that names them within the shortest limit on a command line, which is Windows's. */
const MAX_SKILL_NAMES = 300;

const set = (key: string, value: string): string[] => ['-c', `${key}=${value}`];
const quoted = (text: string): string => JSON.stringify(text);
const upward = (folder: string): string[] =>
  dirname(folder) === folder ? [folder] : [folder, ...upward(dirname(folder))];

const codexHome = ({ env, home }: Host): string => env.CODEX_HOME || join(home, '.codex');

function serversIn(folder: string): [string, string][] {
  const path = join(folder, 'config.toml');
  try {
    const servers = Object.entries(parse(readOutside(path) ?? '').mcp_servers ?? {});
    return servers.map(([name, server]) => [name, isJsonObject(server) && server.url ? 'url' : 'command']);
  } catch (error) {
    const line = error instanceof TomlError ? ` (line ${error.line})` : '';
    throw new GsdError(
      'permissions_unenforceable',
      `${path} cannot be read as TOML${line}, so its MCP servers cannot be turned off for "restricted". Fix the file.`,
    );
  }
}

/** MCP servers run outside the sandbox, and only one by one can they be turned off. Each entry has to be whole. */
function withoutServers({ host, cwd }: Unit): string[] {
  const folders = ['/etc/codex', codexHome(host), ...upward(cwd).map((folder) => join(folder, '.codex'))];
  const entries = [...new Map(folders.flatMap(serversIn))].map(
    ([name, transport]) => `${quoted(name)}={enabled=false,${transport}="http://off.invalid"}`,
  );
  return [...set('mcp_servers', `{${entries}}`), ...set('features.apps', 'false'), ...set('features.plugins', 'false')];
}

function sandbox(unit: Unit): string[] {
  const { permissions, root } = unit.limits;
  if (permissions === 'unrestricted') return ['--dangerously-bypass-approvals-and-sandbox'];
  const unasked = set('approval_policy', '"never"');
  // An allow rule runs its command outside the sandbox.
  const sealed = ['--ignore-rules', ...set('web_search', '"disabled"')];
  if (permissions === 'restricted') return ['--sandbox', 'read-only', ...unasked, ...sealed, ...withoutServers(unit)];
  // It keeps git's folders read-only unless each is named.
  const writable = [root, ...gitFolders(unit.cwd)].flatMap((folder) => ['--add-dir', folder]);
  const network = set('sandbox_workspace_write.network_access', String(permissions === 'trusted'));
  return [
    '--sandbox',
    'workspace-write',
    ...writable,
    ...unasked,
    ...network,
    ...(permissions === 'normal' ? sealed : []),
  ];
}

/** Codex would add the text of each skill that the prompt mentions as `$name`. */
function withoutMentionedSkills(prompt: string): string[] {
  const names = [...new Set(prompt.match(/(?<=\$)[A-Za-z][\w-]{0,63}(?::[\w-]{1,64})?/g))]
    .sort((a, b) => Number(b.includes('-')) - Number(a.includes('-')))
    .slice(0, MAX_SKILL_NAMES);
  return names.length ? set('skills.config', `[${names.map((name) => `{name="${name}",enabled=false}`)}]`) : [];
}

export const codex: Adapter = {
  name: 'Codex',
  npmPackage: '@openai/codex',
  reportsCost: false,
  sandboxedUnder: ['restricted', 'normal', 'trusted'],
  sessionVariables: ['CODEX_THREAD_ID', 'CODEX_SESSION_ID', 'CODEX_CI'],
  providers: () => ['openai'],

  launch: (unit) => ({
    args: [
      ...['exec', '--json', '--skip-git-repo-check'],
      ...sandbox(unit),
      ...withoutMentionedSkills(unit.prompt),
      ...flag('--model', unit.model),
      ...(unit.reasoningEffort ? set('model_reasoning_effort', quoted(unit.reasoningEffort)) : []),
      '-',
    ],
  }),

  reader: (tally) => (event) => {
    const item = valueAt(event, ['item']);
    const kind = textAt(item, 'type');
    if (event.type === 'item.started' && kind === 'command_execution') tally.used('shell', item);
    if (event.type === 'item.started' && kind.endsWith('_tool_call')) tally.used(textAt(item, 'tool'));
    if (event.type === 'item.completed') {
      if (kind === 'agent_message') tally.said(textAt(item, 'text'));
      if (kind === 'file_change') tally.used('apply_patch', listAt(item, 'changes')[0]);
      if (textAt(item, 'status') === 'declined') tally.refused(kind, item);
    }
    if (event.type === 'thread.started') tally.session = textAt(event, 'thread_id');
    if (event.type === 'turn.failed') tally.failed(textAt(event, 'error', 'message'));
    if (event.type !== 'turn.completed') return;
    tally.total(codexUsage(event.usage));
    tally.finished();
  },

  afterwards(host, tally) {
    if (tally.session) readLogs(codexHome(host), tally.session, tally);
  },
};
