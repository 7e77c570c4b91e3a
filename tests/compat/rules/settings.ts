import { rule } from '../rule.ts';

// Settings, models, agents and workstreams.

const BUNDLES = `init.execute-phase init.manager init.map-codebase init.milestone-op init.new-milestone init.new-project
  init.phase-op init.plan-phase init.progress init.quick init.resume init.todos init.verify-work`;

const MODEL_READERS = `init.execute-phase init.map-codebase init.new-milestone init.new-project init.plan-phase
  init.progress init.quick init.verify-work resolve-model`;

export const SETTING_RULES = [
  rule(
    'Run from its package',
    BUNDLES,
    'agents_installed missing_agents agents_dir required_agents_installed missing_required_agents',
    (_, { answers }) =>
      !answers.theirs.agents_installed && answers.ours.agents_installed && !answers.ours.missing_agents.length,
  ),
  rule(
    '`*_model` is',
    MODEL_READERS,
    '*_model model',
    ({ ours }, { config }) => ours === '' && (!config || config.resolve_model_ids === 'omit'),
  ),
  rule(
    '`*_model` is',
    MODEL_READERS,
    '*_model model',
    ({ theirs, ours }, { config }) => theirs === '' && ours === 'inherit' && config.model_profile === 'inherit',
  ),
  rule(
    "overrides the root's key by key",
    MODEL_READERS,
    '*_model model profile',
    ({ ours }, { config, subjects }) => subjects.workstream && ours === config.model_profile,
  ),
  rule(
    "overrides the root's key by key",
    'config-get',
    '(theirs)',
    ({ ours }, { config, subjects }) => subjects.workstream && ours === config.mode,
  ),
  rule(
    '`claude_md_path` is null',
    'state.load',
    'config.claude_md_path',
    ({ theirs, ours }) => theirs === null && ours === './CLAUDE.md',
  ),
  rule(
    '`claude_md_path` is null',
    'state.load init.plan-phase',
    'config.mode mode',
    ({ theirs, ours }) => ours === theirs.toLowerCase(),
  ),
  rule(
    '`parallelization` is always',
    'tools:init.execute-phase tools:init.map-codebase',
    'type:parallelization',
    ({ theirs, ours }) => ours.enabled === theirs,
  ),

  rule(
    'ignore `--ws`',
    'init.new-milestone init.quick init.resume',
    'roadmap_exists state_exists roadmap_path state_path phase_dir_count',
    ({ ours }, { subjects, folders }) =>
      subjects.workstream &&
      [true, folders.length, `${subjects.base}/ROADMAP.md`, `${subjects.base}/STATE.md`].includes(ours),
  ),
  rule(
    'ignore `--ws`',
    'tools:init.todos',
    'pending_dir completed_dir',
    ({ theirs, ours }, { subjects }) => ours === theirs.replace(subjects.base, '.planning'),
  ),
  rule(
    'ignore `--ws`',
    'audit-open',
    'items.debug_sessions items.seeds counts.debug_sessions counts.seeds',
    ({ theirs }, { subjects }) => subjects.workstream && !(theirs.length ?? theirs),
  ),
  rule(
    "is the field's text",
    'workstream.list',
    'workstreams[].current_phase workstreams[].status',
    ({ ours }, scene) => scene.says('/STATE.md', ours),
  ),
];
