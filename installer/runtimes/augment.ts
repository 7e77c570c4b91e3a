import { agentFile, commandFile, DELEGATE, documented, movableRoot } from './editor-formats.ts';
import type { Runtime } from './runtime.ts';

export const augment: Runtime = {
  id: 'augment',
  name: 'Augment',
  override: 'AUGMENT_CONFIG_DIR',
  places: {
    root: movableRoot('AUGMENT_CONFIG_DIR', '.augment'),
    instructions: 'AGENTS.md',
    userInstructions: 'rules/gsd-profile.md',
    command: 'commands/{name}.md',
  },
  localRoot: '.augment',
  support: documented(
    "Only its CLI, Auggie, has subagents, and they get all of its tools. In an editor, commands do the agents' work inline.",
    'It asks you to fill in whatever a command has in braces. A command with braces is therefore a short file that fetches its text.',
    'It also loads `.claude/commands`, so beside a local install for Claude Code it may list a command twice.',
  ),
  cannotEscape: /\{[^{}]*\}/,
  sigil: '/',
  spawn: DELEGATE,
  ask: undefined,

  command: (command) => [commandFile(command)],
  agent: (agent) => agentFile(agent),

  mcp: () => ({ files: ['settings.json'] }),
};
