import { projectInstall } from '../../project/assets.ts';
import { loadConfig } from '../../project/config.ts';
import type { Project } from '../../project/project.ts';
import { ANTHROPIC, isTier, modelEntry } from '../models.ts';

export interface NamedModel {
  model: string;
  reasoningEffort?: string;
}

/** The runtimes that take a name of each form. */
const NAME_FORMS: [RegExp, string[]][] = [
  [/^(?:claude|opus|sonnet|haiku|arn:)|\banthropic\./i, ['claude']],
  [/^(?:gpt|codex|o\d)/i, ['codex']],
  [/^gem(?:ini|ma)/i, ['gemini']],
  [/\//, ['opencode', 'cline', 'pi']],
];

/** Whose a model id in the settings is: the project's `runtime` says, else the id's form, else this install. */
function isFor(project: Project, runtime: string, id: string): boolean {
  const configured = loadConfig(project).get('runtime');
  const owners = configured ? [configured] : NAME_FORMS.find(([form]) => form.test(id))?.[1];
  return (owners ?? [projectInstall(project).runtime ?? runtime]).includes(runtime);
}

/**
 * What a setting's value, a size such as `sonnet` or a model id, means on a runtime. Only Claude Code has names for
 * the sizes that do not go out of date, so elsewhere a size needs `model_profile_overrides`.
 */
export function modelOn(project: Project, runtime: string, value: string): NamedModel | undefined {
  if (!isTier(value)) return isFor(project, runtime, value) ? { model: value } : undefined;
  if (value === 'inherit') return undefined;
  const config = loadConfig(project);
  const { model, reasoning_effort } = modelEntry(config.at('model_profile_overrides', runtime, value));
  if (model) return { model, ...(reasoning_effort ? { reasoningEffort: reasoning_effort } : {}) };
  const ids = config.get('resolve_model_ids');
  if (runtime !== 'claude' || ids === 'omit') return undefined;
  return { model: (ids && ANTHROPIC[value]) || value };
}
