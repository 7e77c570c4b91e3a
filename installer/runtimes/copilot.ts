import { withFrontmatter, withoutAttachments } from './formats.ts';
import { nativeTools, type Runtime } from './runtime.ts';

const TOOL_NAMES = {
  Read: ['read'],
  Write: ['edit'],
  Edit: ['edit'],
  Bash: ['execute'],
  Grep: ['search'],
  Glob: ['search'],
  WebSearch: ['web'],
  WebFetch: ['web'],
};

const escapeBody = (body: string): string => withoutAttachments(body).replace(/\$(?=\d|ARGUMENTS)/g, '\\$');

export const copilot: Runtime = {
  id: 'copilot',
  name: 'Copilot CLI',
  override: 'COPILOT_HOME',
  places: {
    root: [{ variable: 'COPILOT_HOME', path: '' }, { path: '.copilot' }],
    instructions: 'AGENTS.md',
    userInstructions: 'copilot-instructions.md',
    command: 'skills/{name}/SKILL.md',
    skills: 'skills',
  },
  localRoot: '.github',
  outrankedBy: 'claude',
  support: {
    verified: true,
    mcp: 'Runs `read` unasked, and asks before `write`',
    calls: 'Each command pre-approves `get-shit-done/bin/gsd-sdk-query`, which runs nothing but queries',
    quirks: [
      "With a global install it asks once a session for access to that program's path, unless started with `--add-dir ~/.copilot/get-shit-done`.",
      'Its rules name only a program, and on Windows that is `node`. There, and through `--acp`, it asks before each call.',
      '`copilot -p` does not expand commands. Use `copilot -i`.',
      "It also loads a project's `.claude` folder. Its own commands and agents win over those, [global or local](#side-by-side). A command that its profile leaves out is Claude Code's.",
      "It runs the hooks of Claude Code's local install too. Commit validation then works, but their advice does not reach the model.",
    ],
  },
  approvesPrograms: true,
  predecessor: {
    block: {
      file: 'copilot-instructions.md',
      hash: '40d27cc886e3131166f70922a689dafee7585bdd17952b760629112433ad829f',
    },
  },
  sigil: '/',
  spawn: 'To spawn an agent, call the task tool with its name as `agent_type`, and its model if one is named.',
  ask: 'To ask the user, call ask_user.',

  command({ name, description, argumentHint, body }, { sdk, sdkWords }) {
    const keys = {
      name: `gsd-${name}`,
      description,
      'argument-hint': argumentHint,
      // A rule for `node` would allow any script.
      'allowed-tools': sdkWords.length === 1 ? [`shell(${sdk}:*)`] : undefined,
      'disable-model-invocation': true,
    };
    return [{ path: `skills/gsd-${name}/SKILL.md`, text: withFrontmatter(keys, `${escapeBody(body)} $ARGUMENTS`) }];
  },

  agent: ({ name, description, tools, body }) => ({
    path: `agents/${name}.agent.md`,
    text: withFrontmatter({ name, description, tools: nativeTools(tools, TOOL_NAMES) }, body),
  }),

  // `tools` says which ones are offered, and approves none.
  mcp: ({ scope, server }) => ({
    files: [scope === 'local' ? 'mcp.json' : 'mcp-config.json'],
    value: { type: 'local', ...server, tools: ['*'] },
  }),
};
