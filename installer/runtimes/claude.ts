import { join } from 'node:path';
import { claude as adapter } from '../../hooks/adapters/claude.ts';
import { HOOK_TIMEOUT_S, hookGroups } from '../hooks/groups.ts';
import { hookCommand } from '../hooks/invocation.ts';
import type { Tool } from '../prompts/model.ts';
import { withFrontmatter, withoutAttachments } from './formats.ts';
import type { Install, Runtime } from './runtime.ts';

const escapeBody = (body: string): string =>
  withoutAttachments(body)
    .replace(/\$(?=\d|ARGUMENTS)/g, '\\$')
    .replace(/\$\{(CLAUDE_\w+)\}/g, '$$$1')
    .replace(/!`(?<!\S!`)/g, '! `')
    .replace(/^(\s*`{3,})!/gm, '$1 !');

/** Beside Bash, Claude Code offers neither Grep nor Glob, and each name that is listed is in every request. */
const offered = (tools: readonly Tool[]): Tool[] =>
  tools.filter((tool) => !(tools.includes('Bash') && ['Grep', 'Glob'].includes(tool)));

const sdkRule = ({ sdk }: Install): string => `Bash(${sdk} query *)`;

export const claude: Runtime = {
  id: 'claude',
  name: 'Claude Code',
  override: 'CLAUDE_CONFIG_DIR',
  places: {
    root: [{ variable: 'CLAUDE_CONFIG_DIR', path: '' }, { path: '.claude' }],
    instructions: 'CLAUDE.md',
    projectSkills: '.claude/skills',
    command: 'skills/{name}/SKILL.md',
    skills: 'skills',
    retiredSkills: { 'import-only': 'get-shit-done/skills', 'legacy-commands': 'commands/gsd' },
    transcripts: 'projects',
  },
  localRoot: '.claude',
  support: {
    verified: true,
    mcp: 'Asks before each tool. Of the words typed after a prompt it sends only the first, so type the `/gsd-` commands instead',
    hooks: 'In `settings.json`, with a status line',
    calls: 'Each command pre-approves its own calls while it runs',
    rule: '`permissions.allow` in `settings.json`, or `settings.local.json` for a local install',
  },
  modelAliases: true,
  sigil: '/',
  spawn:
    'To spawn an agent, call the Agent tool with its name as `subagent_type` and `run_in_background: false`. Pass its model as `model` when that is opus, sonnet or haiku.',
  ask: 'To ask the user, call AskUserQuestion.',

  command(command, install) {
    // There is no `name`: with one, OpenCode would list the skill in every request of its own.
    const keys = {
      description: command.description,
      'argument-hint': command.argumentHint,
      'allowed-tools': [sdkRule(install)],
      'disable-model-invocation': true,
      // Claude Code ignores this key. Cline reads a project's skills too, and would let this one hide its workflow.
      disabled: (install.scope === 'local' && !install.avoidsSkills) || undefined,
    };
    const text = withFrontmatter(keys, `${escapeBody(command.body)} $ARGUMENTS`);
    const skill = `skills/gsd-${command.name}/SKILL.md`;
    return [
      install.avoidsSkills ? { path: `commands/gsd-${command.name}.md`, formerly: skill, text } : { path: skill, text },
    ];
  },

  agent: ({ name, description, tools, color, body }) => ({
    path: `agents/${name}.md`,
    text: withFrontmatter({ name, description, tools: offered(tools).join(', '), color }, body),
  }),

  allow: (install) => ({
    settings: [
      {
        files: [install.scope === 'local' ? 'settings.local.json' : 'settings.json'],
        path: ['permissions', 'allow'],
        value: sdkRule(install),
      },
    ],
  }),

  hooks(place, choice) {
    const command = hookCommand(place, 'claude', 'CLAUDE_PROJECT_DIR');
    const isLocal = place.scope === 'local';
    const statusLine = {
      files: [isLocal ? 'settings.local.json' : 'settings.json'],
      path: [],
      key: 'statusLine',
      value: { type: 'command', command },
      replace: choice === 'force',
      whenTaken: "Your status line was kept. To use GSD's, install again with --force-statusline.",
    };
    // A project's status line would hide the user's own.
    const optional = isLocal && choice === 'default' ? [] : [statusLine];
    return { settings: [...hookGroups(adapter, 'settings.json', { command, timeout: HOOK_TIMEOUT_S }), ...optional] };
  },

  mcp({ scope, root, machine, server }) {
    // Its state file is beside its folder, unless the variable names that folder.
    const isBeside = !machine.env.CLAUDE_CONFIG_DIR && root === join(machine.home, '.claude');
    const file = scope === 'local' ? '../.mcp.json' : isBeside ? '../.claude.json' : '.claude.json';
    return { files: [file], value: { type: 'stdio', ...server } };
  },
};
