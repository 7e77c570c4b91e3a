import { codex as adapter } from '../../hooks/adapters/codex.ts';
import { HOOK_TIMEOUT_S, hookGroups } from '../hooks/groups.ts';
import { hookCommand } from '../hooks/invocation.ts';
import { quoted, toml, withFrontmatter } from './formats.ts';
import type { Runtime } from './runtime.ts';

const spawning = (model: string): string =>
  `This skill asks you to delegate. To spawn an agent, call spawn_agent with its name as \`agent_type\` and \`fork_turns: "none"\` (a fresh context), and ${model}. Then call wait_agent until it has finished.`;

export const codex: Runtime = {
  id: 'codex',
  name: 'Codex',
  override: 'CODEX_HOME',
  places: {
    root: [{ variable: 'CODEX_HOME', path: '' }, { path: '.codex' }],
    instructions: 'AGENTS.md',
    command: 'skills/{name}/SKILL.md',
    skills: 'skills',
  },
  localRoot: '.codex',
  support: {
    verified: true,
    mcp: 'Runs `read` unasked. `write` needs approval, so `codex exec` cancels it',
    hooks: 'In `hooks.json`, once you trust them',
    calls: 'Queries work, but the sandbox makes commits fail',
    rule: '`rules/gsd.rules`, which runs queries outside the sandbox',
    quirks: [
      "Its agents use the session's model, unless you [choose a model profile](installing.md#models-on-codex).",
      "It loads a local install's agents and rule only in a trusted project.",
      'Its login shell can lose your PATH, so a local install needs `node` on the system PATH or set in `~/.profile`.',
    ],
  },
  predecessor: { toml: 'config.toml' },
  sandboxesCalls: true,
  sigil: '$',
  spawn: spawning('its model if one is named'),
  spawnFixed: spawning('a named model only if its role sets none'),
  ask: undefined,

  command({ name, description, body }) {
    const folder = `skills/gsd-${name}`;
    const text = withFrontmatter(
      { name: `gsd-${name}`, description },
      `${body} what follows $gsd-${name} in the user's message.`,
    );
    return [
      { path: `${folder}/SKILL.md`, text },
      { path: `${folder}/agents/openai.yaml`, text: 'policy:\n  allow_implicit_invocation: false\n' },
    ];
  },

  agent: ({ name, description, body }, fixed) => ({
    path: `agents/${name}.toml`,
    text: toml({
      name,
      description,
      ...(fixed && { model: fixed.model }),
      ...(fixed?.reasoning_effort && { model_reasoning_effort: fixed.reasoning_effort }),
      developer_instructions: `${body}\n`,
    }),
  }),

  allow: ({ sdkWords }) => ({
    files: [
      {
        path: 'rules/gsd.rules',
        text: `prefix_rule(pattern=[${[...sdkWords, 'query'].map(quoted).join(', ')}], decision="allow")\n`,
      },
    ],
  }),
  withoutAllow: () => "Codex's sandbox keeps .git read-only, so GSD cannot commit",
  firstUse: (scope) =>
    scope === 'local' ? 'Trust this project when Codex asks, or it will not load the agents.' : undefined,

  hooks: (place) => ({
    settings: hookGroups(adapter, 'hooks.json', { command: hookCommand(place, 'codex'), timeout: HOOK_TIMEOUT_S }),
    note: "Trust GSD's hooks when Codex asks at start-up. Until you do, it skips them without a word.",
  }),

  mcp: () => ({ files: ['config.toml'], list: 'mcp_servers' }),
};
