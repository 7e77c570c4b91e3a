import { join, resolve } from 'node:path';
import { pluginModule } from '../hooks/invocation.ts';
import { withFrontmatter, withoutAttachments } from './formats.ts';
import { nativeTools, type Runtime } from './runtime.ts';

const TOOL_NAMES = {
  Read: ['read_files'],
  Write: ['editor'],
  Edit: ['editor'],
  Bash: ['run_commands'],
  Grep: ['search_codebase'],
  Glob: ['search_codebase'],
  WebFetch: ['fetch_web_content'],
};

export const cline: Runtime = {
  id: 'cline',
  name: 'Cline',
  override: 'CLINE_DIR',
  places: {
    root: [{ variable: 'CLINE_DIR', path: '' }, { path: '.cline' }],
    instructions: 'AGENTS.md',
    userInstructions: 'rules/gsd-profile.md',
    command: 'workflows/{name}.md',
  },
  localRoot: '.cline',
  support: {
    verified: true,
    mcp: 'Runs `read` and `write` unasked',
    hooks: 'A plugin',
    calls: 'It approves commands by default, and has no list of allowed ones',
    quirks: ['`rules/gsd.md` adds a short note to every request, which says what GSD is and how to fetch a workflow.'],
  },
  predecessor: {
    inProjectRoot: true,
    files: { '.clinerules': '59c6d88a66aabb19ea1cfd654b49b0915741b82309199a4481ef357bdd9eaf0b' },
  },
  sigil: '/',
  spawn: 'Each agent is a tool of its own: gsd-planner is `subagent_gsd_planner`. It takes no model.',
  spawnGeneral: 'call spawn_agent',
  // Unattended, Cline's question tool answers by itself with the first option.
  ask: undefined,

  command: ({ name, body }) => [{ path: `workflows/gsd-${name}.md`, text: `${withoutAttachments(body)}\n` }],

  agent: ({ name, description, tools, body }) => ({
    path: `agents/${name}.yaml`,
    text: withFrontmatter({ name, description, tools: nativeTools(tools, TOOL_NAMES) }, body),
  }),

  // A rule is in every request, so this one says only what a request outside a workflow needs.
  extras: ({ sdk }) => [
    {
      path: 'rules/gsd.md',
      text:
        'GSD keeps project plans and state in `.planning/`, and its workflows start with `/gsd-`. Use one only when the user types it. ' +
        `If \`/gsd-<name>\` reaches you with no instructions, run \`${sdk} query prompt.get <name> --raw\` and follow what it prints.\n`,
    },
  ],

  // Its hook files have fixed names, one for each event, so ours would displace the user's.
  hooks(place) {
    const idle = "{ name: 'gsd-hooks', manifest: { capabilities: ['hooks'] }, hooks: {} }";
    const text = pluginModule(place, 'cline', 'export default', idle, '@cline/llms');
    return { files: [{ path: 'plugins/gsd-hooks.js', text }] };
  },

  mcp({ scope, root, server, machine: { env } }) {
    if (scope === 'local') return { nowhere: 'Cline reads no MCP servers from a project. Install with --global --mcp' };
    return env.CLINE_DATA_DIR && resolve(env.CLINE_DATA_DIR) !== join(root, 'data')
      ? {
          nowhere: `CLINE_DATA_DIR puts Cline's list of servers outside ${root}. Add a server there that runs ${JSON.stringify(server)}`,
        }
      : { files: ['data/settings/cline_mcp_settings.json'] };
  },
};
