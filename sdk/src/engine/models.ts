import { isJsonObject, type Json, type JsonObject, valueAt } from '../documents/json.ts';
import { projectInstall } from '../project/assets.ts';
import { loadConfig } from '../project/config.ts';
import type { Project } from '../project/project.ts';
import type { PROFILES } from '../project/settings.ts';

export type Profile = (typeof PROFILES)[number];

/** Each agent, then the stage that it works in, then its tier under each of `PROFILE_COLUMNS`. */
const AGENTS = `
gsd-advisor-researcher    research     opus   sonnet haiku  sonnet
gsd-ai-researcher         research     opus   sonnet haiku  sonnet
gsd-assumptions-analyzer  discuss      opus   sonnet sonnet opus
gsd-code-fixer            execution    opus   sonnet sonnet sonnet
gsd-code-reviewer         verification opus   sonnet sonnet sonnet
gsd-codebase-mapper       research     sonnet haiku  haiku  haiku
gsd-debug-session-manager execution    opus   sonnet sonnet opus
gsd-debugger              execution    opus   sonnet sonnet opus
gsd-doc-classifier        research     sonnet haiku  haiku  haiku
gsd-doc-synthesizer       research     opus   sonnet haiku  sonnet
gsd-doc-verifier          verification sonnet sonnet haiku  haiku
gsd-doc-writer            execution    opus   sonnet haiku  sonnet
gsd-domain-researcher     research     opus   sonnet haiku  sonnet
gsd-eval-auditor          verification opus   sonnet haiku  sonnet
gsd-eval-planner          planning     opus   opus   sonnet opus
gsd-executor              execution    opus   sonnet sonnet sonnet
gsd-framework-selector    planning     opus   sonnet sonnet opus
gsd-integration-checker   verification sonnet sonnet haiku  haiku
gsd-intel-updater         research     opus   sonnet haiku  haiku
gsd-nyquist-auditor       verification sonnet sonnet haiku  haiku
gsd-pattern-mapper        planning     sonnet sonnet haiku  haiku
gsd-phase-researcher      research     opus   sonnet haiku  sonnet
gsd-plan-checker          verification sonnet sonnet haiku  haiku
gsd-planner               planning     opus   opus   sonnet opus
gsd-project-researcher    research     opus   sonnet haiku  sonnet
gsd-research-synthesizer  research     sonnet sonnet haiku  haiku
gsd-roadmapper            planning     opus   sonnet sonnet opus
gsd-security-auditor      verification opus   sonnet sonnet opus
gsd-ui-auditor            verification sonnet sonnet haiku  haiku
gsd-ui-checker            verification sonnet sonnet haiku  haiku
gsd-ui-researcher         research     opus   sonnet haiku  sonnet
gsd-user-profiler         research     opus   sonnet sonnet opus
gsd-verifier              verification sonnet sonnet haiku  sonnet
`;
const PROFILE_COLUMNS = ['quality', 'balanced', 'budget', 'adaptive'];

function agentRow(name: string, profile: Profile): { stage: string | undefined; tier: string } | undefined {
  const start = name.includes(' ') ? -1 : AGENTS.indexOf(`\n${name} `);
  if (start < 0) return undefined;
  const cells = AGENTS.slice(start, AGENTS.indexOf('\n', start + 1))
    .split(' ')
    .filter(Boolean);
  return {
    stage: cells[1],
    tier: profile === 'inherit' ? profile : (cells[2 + PROFILE_COLUMNS.indexOf(profile)] ?? ''),
  };
}

export const ANTHROPIC: Record<string, string> = {
  opus: 'claude-opus-4-7',
  sonnet: 'claude-sonnet-4-6',
  haiku: 'claude-haiku-4-5',
};
const PREFIXED = {
  opus: `anthropic/${ANTHROPIC.opus}`,
  sonnet: `anthropic/${ANTHROPIC.sonnet}`,
  haiku: `anthropic/${ANTHROPIC.haiku}`,
};

/** Model ids by the value of config.json's `runtime`. */
const MODEL_IDS: Record<string, Record<string, Json>> = {
  claude: ANTHROPIC,
  copilot: ANTHROPIC,
  opencode: PREFIXED,
  hermes: PREFIXED,
  codex: {
    opus: { model: 'gpt-5.4', reasoning_effort: 'xhigh' },
    sonnet: { model: 'gpt-5.3-codex', reasoning_effort: 'medium' },
    haiku: { model: 'gpt-5.4-mini', reasoning_effort: 'medium' },
  },
  gemini: { opus: 'gemini-3-pro', sonnet: 'gemini-3-flash', haiku: 'gemini-2.5-flash-lite' },
  qwen: { opus: 'qwen3-max-2026-01-23', sonnet: 'qwen3-coder-plus', haiku: 'qwen3-coder-next' },
};

export interface AgentModel {
  model: string;
  reasoning_effort?: string;
}

export interface ResolvedModel {
  /** Empty or `inherit` when the runtime should choose. */
  model: string;
  profile: Profile;
  unknown_agent?: true;
  reasoning_effort?: string;
}

export const profileModels = (profile: Profile): Record<string, string> =>
  Object.fromEntries((AGENTS.match(/gsd-\S+/g) ?? []).map((name) => [name, agentRow(name, profile)?.tier ?? '']));

export function modelEntry(value: Json | undefined): { model?: string; reasoning_effort?: string } {
  if (typeof value === 'string') return { model: value };
  return Object.fromEntries(
    Object.entries(isJsonObject(value) ? value : {}).filter(([, item]) => typeof item === 'string'),
  );
}

export const isTier = (value: Json | undefined): value is string =>
  value === 'opus' || value === 'sonnet' || value === 'haiku' || value === 'inherit';

function tierOf(stored: JsonObject, agent: ReturnType<typeof agentRow>, profile: Profile): string {
  if (profile === 'inherit') return profile;
  const byStage = agent?.stage && valueAt(stored, ['models', agent.stage]);
  if (isTier(byStage)) return byStage;
  return agent?.tier ?? (profile === 'quality' ? 'opus' : profile === 'budget' ? 'haiku' : 'sonnet');
}

/** `opus`, `sonnet`, `haiku` or `inherit`, by the profile and the stage that the agent works in. */
export const agentTier = (stored: JsonObject, name: string, profile: Profile): string =>
  tierOf(stored, agentRow(name, profile), profile);

function modelOfTier(stored: JsonObject, runtime: string, tier: string): AgentModel | undefined {
  const builtIn = modelEntry(MODEL_IDS[runtime]?.[tier]);
  const { model, reasoning_effort } = {
    ...builtIn,
    ...modelEntry(valueAt(stored, ['model_profile_overrides', runtime, tier])),
  };
  return model ? { model, ...(builtIn.reasoning_effort ? { reasoning_effort } : {}) } : undefined;
}

/** The model for an agent's file on a runtime, under these settings. Undefined leaves it to the session. */
export function fixedModel(
  stored: JsonObject,
  runtime: string,
  profile: Profile,
  name: string,
): AgentModel | undefined {
  // An override in settings for another runtime names one of that runtime's models.
  const override = (stored.runtime ?? runtime) === runtime ? valueAt(stored, ['model_overrides', name]) : undefined;
  if (isTier(override)) return profile === 'inherit' ? undefined : modelOfTier(stored, runtime, override);
  if (typeof override === 'string' && override) return { model: override };
  return modelOfTier(stored, runtime, agentTier(stored, name, profile));
}

export function resolveModel(project: Project, name: string): ResolvedModel {
  const config = loadConfig(project);
  const profile = config.get('model_profile');
  const agentName = AGENTS.includes(`\ngsd-${name} `) ? `gsd-${name}` : name;
  const agent = agentRow(agentName, profile);
  const about = { profile, ...(agent ? {} : { unknown_agent: true as const }) };

  const override = config.at('model_overrides', agentName);
  if (typeof override === 'string' && override) return { model: override, ...about };
  if (!config.exists) return { model: '', ...about };

  const tier = tierOf(config.stored, agent, profile);
  if (tier === 'inherit') return { model: tier, ...about };

  const runtime = config.get('runtime');
  const own = runtime && runtime !== 'claude' ? modelOfTier(config.stored, runtime, tier) : undefined;
  if (own) {
    const { model, ...effort } = own;
    return { model, ...about, ...effort };
  }
  const ids = config.get('resolve_model_ids');
  if (ids === 'omit' || !projectInstall(project).modelAliases) return { model: '', ...about };
  return { model: (ids && modelEntry(MODEL_IDS.claude?.[tier]).model) || tier, ...about };
}
