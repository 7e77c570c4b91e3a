import type { JsonObject } from '../documents/json.ts';
import { type Config, maskSecrets } from '../project/config.ts';
import type { SettingKey } from '../project/settings.ts';

/** Each goes by the last part of its name. */
const SETTING_KEYS: SettingKey[] = [
  'model_profile',
  'commit_docs',
  'search_gitignored',
  'git.branching_strategy',
  'git.phase_branch_template',
  'git.milestone_branch_template',
  'git.quick_branch_template',
  'workflow.research',
  'workflow.verifier',
  'workflow.nyquist_validation',
  'workflow.post_planning_gaps',
  'workflow.ai_integration_phase',
  'workflow.security_enforcement',
  'workflow.security_asvs_level',
  'workflow.security_block_on',
  'brave_search',
  'firecrawl',
  'exa_search',
  'workflow.tdd_mode',
  'workflow.mvp_mode',
  'workflow.text_mode',
  'workflow.auto_advance',
  'workflow._auto_chain_active',
  'mode',
  'sub_repos',
  'resolve_model_ids',
  'context_window',
  'phase_naming',
  'project_code',
  'workflow.subagent_timeout',
  'runtime',
  'response_language',
  'claude_md_path',
];

/** Groups that are passed on as they are stored, with what stands for an absent one. */
const GROUPS: JsonObject = {
  model_overrides: null,
  models: null,
  dynamic_routing: null,
  model_profile_overrides: null,
  agent_skills: {},
  manager: {},
  claude_md_assembly: null,
};

/** The settings as `state.load` gives them: flat, with defaults filled in and API keys masked. */
export function flatConfig(config: Config): JsonObject {
  const flat: JsonObject = {
    ...Object.fromEntries(SETTING_KEYS.map((key) => [key.slice(key.indexOf('.') + 1), config.get(key)])),
    plan_checker: config.get('workflow.plan_check'),
    parallelization: config.get('parallelization') !== false && config.get('parallelization.enabled'),
    ...Object.fromEntries(Object.entries(GROUPS).map(([key, absent]) => [key, config.at(key) ?? absent])),
  };
  return Object.fromEntries(Object.entries(flat).map(([key, value]) => [key, maskSecrets(key, value)]));
}
