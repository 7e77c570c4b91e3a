import { loadConfig } from '../../project/config.ts';
import type { Project } from '../../project/project.ts';
import { agentTier } from '../models.ts';
import type { TaskKind, Tier } from './entry.ts';
import { modelOn, type NamedModel } from './model-names.ts';
import { learnedOutcomes, successRate, type Tally, tallyOf } from './outcomes.ts';

export interface ModelRequest {
  runtime: string;
  kind: TaskKind;
  agent?: string;
  /** How often this task has failed so far. */
  failures: number;
  /** The user's `--model`. */
  model?: string;
}

export interface ModelChoice {
  /** Absent leaves the choice to the runtime. */
  model?: string;
  reasoningEffort?: string;
  /** Present when routing chose. */
  tier?: Tier;
  why: string;
}

const SIZES: Record<Tier, string> = { light: 'haiku', standard: 'sonnet', heavy: 'opus' };
const TIERS: Tier[] = ['light', 'standard', 'heavy'];
/** Every other kind starts at `standard`. */
const STARTING_TIERS: Partial<Record<TaskKind, Tier>> = {
  init: 'heavy',
  plan: 'heavy',
  check: 'light',
  complete: 'light',
};

const GOOD_ENOUGH = 0.6;
/** At this rate, the tier below is worth trying. */
const PROVEN = 0.9;
/** With this many trials, a tier below the starting one is judged on its own record. */
const ENOUGH_TRIALS = 3;

interface Rung extends Tally {
  tier: Tier;
  named: NamedModel | undefined;
  rate: number;
}

/** The tiers from the cheapest. One with no model is the runtime's own choice, and has the trials of its name. */
function ladder(project: Project, { runtime, kind }: ModelRequest): Rung[] {
  const config = loadConfig(project);
  const rows = learnedOutcomes(project).rows.filter((row) => row.runtime === runtime && row.kind === kind);
  return TIERS.map((tier) => {
    const value = config.get(`dynamic_routing.tier_models.${tier}`);
    const ofSize = value === 'inherit' ? undefined : modelOn(project, runtime, SIZES[tier]);
    const named = (value && modelOn(project, runtime, value)) || ofSize;
    const tally = tallyOf(rows.filter((row) => (named ? row.model === named.model : row.tier === tier)));
    return { tier, named, ...tally, rate: successRate(tally) };
  });
}

/** The cheapest open tier that is good enough, or else the open one with the best rate. */
function learnedRung(rungs: Rung[], kind: TaskKind): Rung {
  const start = TIERS.indexOf(STARTING_TIERS[kind] ?? 'standard');
  const open = rungs.filter(
    ({ trials }, index) => index >= start || trials >= ENOUGH_TRIALS || (rungs[index + 1]?.rate ?? 0) >= PROVEN,
  );
  return open.find(({ rate }) => rate >= GOOD_ENOUGH) ?? open.reduce((a, b) => (b.rate >= a.rate ? b : a));
}

function routed(project: Project, request: ModelRequest): ModelChoice {
  const { runtime, kind, failures } = request;
  const rungs = ladder(project, request);
  if (!rungs.some(({ named }) => named))
    return { why: `dynamic_routing.tier_models names no model for ${runtime}, so it chooses its own` };
  const config = loadConfig(project);
  const learned = learnedRung(rungs, kind);
  const steps = config.get('dynamic_routing.escalate_on_failure')
    ? Math.min(failures, config.get('dynamic_routing.max_escalations'))
    : 0;
  const { tier, named } = rungs[Math.min(rungs.indexOf(learned) + steps, rungs.length - 1)] ?? learned;
  const record = learned.trials ? `has passed ${learned.successes} of ${learned.trials}` : 'is still untried on';
  const why =
    tier === learned.tier
      ? `the ${tier} tier ${record} ${kind} tasks`
      : `escalated from ${learned.tier} to ${tier} after ${failures === 1 ? 'a failure' : `${failures} failures`}`;
  return { ...named, tier, why };
}

/** The model for one unit: `--model`, then the agent's override, then routing if it is on, then the profile. */
export function chooseModel(project: Project, request: ModelRequest): ModelChoice {
  const { runtime, agent, model } = request;
  if (model) return { model, why: '--model names it' };
  const config = loadConfig(project);
  const override = agent && config.at('model_overrides', agent);
  const pinned = typeof override === 'string' && override ? modelOn(project, runtime, override) : undefined;
  if (pinned || override === 'inherit') return { ...pinned, why: `model_overrides.${agent} is ${override}` };
  if (config.get('dynamic_routing.enabled')) return routed(project, request);
  const profile = config.get('model_profile');
  const named = agent && config.exists && modelOn(project, runtime, agentTier(config.stored, agent, profile));
  return named
    ? { ...named, why: `the settings give it to ${agent} under the ${profile} profile` }
    : { why: `no setting names a model for this on ${runtime}, so it chooses its own` };
}
