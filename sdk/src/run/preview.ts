import type { Control, Permissions, TaskKind } from '../engine/ledger/entry.ts';
import { chooseModel } from '../engine/ledger/model-choice.ts';
import { nextAction } from '../engine/routing/next-action.ts';
import { phaseStep } from '../engine/routing/phase-step.ts';
import { phasesInRange, type Range } from '../engine/routing/range.ts';
import { sequenceOf } from '../engine/routing/sequence.ts';
import type { PhaseAction } from '../engine/routing/step.ts';
import { loadConfig } from '../project/config.ts';
import type { Project } from '../project/project.ts';
import type { Order } from './start.ts';

/** What `--dry-run` prints. */
export interface Preview {
  dry_run: true;
  runtime: string;
  control: Control;
  permissions: Permissions;
  /** How each unit is started. Its prompt goes in apart. */
  command_line: string[];
  /** What happens first, and why. */
  first: string;
  phases: { phase: string; name: string; steps: string[] }[];
  /** Null leaves the choice to the runtime. */
  models: { kind: TaskKind; model: string | null; why: string }[];
}

/** The steps of a phase that these settings leave, each with its agent. */
function stepsOf(project: Project): [TaskKind, string?][] {
  const config = loadConfig(project);
  const all: [boolean, TaskKind, string?][] = [
    [!config.get('workflow.skip_discuss'), 'discuss'],
    [config.get('workflow.research'), 'research', 'gsd-phase-researcher'],
    [true, 'plan', 'gsd-planner'],
    [config.get('workflow.plan_check'), 'check', 'gsd-plan-checker'],
    [true, 'execute', 'gsd-executor'],
    [config.get('workflow.code_review'), 'review', 'gsd-code-reviewer'],
    [config.get('workflow.verifier'), 'verify', 'gsd-verifier'],
  ];
  return all.filter(([isOn]) => isOn).map(([, kind, agent]) => [kind, agent]);
}

/** The steps that lie behind a phase whose next action is this one. */
const BEHIND: Record<PhaseAction, readonly TaskKind[]> = {
  discuss: [],
  plan: ['discuss'],
  'plan-gaps': ['discuss', 'research'],
  execute: ['discuss', 'research', 'plan', 'check'],
  verify: ['discuss', 'research', 'plan', 'check', 'execute'],
  accept: ['discuss', 'research', 'plan', 'check', 'execute', 'review', 'verify'],
  complete: ['discuss', 'research', 'plan', 'check', 'execute', 'review', 'verify'],
};

const stepsFrom = (project: Project, action: PhaseAction): string[] => [
  ...stepsOf(project).flatMap(([kind]) => (BEHIND[action].includes(kind) ? [] : [kind])),
  action === 'accept' ? "a person's checks" : 'complete',
];

function outline(project: Project, range: Range): Pick<Preview, 'first' | 'phases'> {
  const among = phasesInRange(project, range);
  const { action, reason } = nextAction(project, { among });
  const phases = (among ?? sequenceOf(project).phases).flatMap((phase) => {
    const step = phaseStep(project, phase);
    return step ? [{ phase: phase.id.text, name: phase.name, steps: stepsFrom(project, step.action) }] : [];
  });
  return { first: `${action}: ${reason}`, phases };
}

export function preview({ project, work, command, runtime, settings }: Order): Preview {
  const single: TaskKind = work.verb === 'init' ? 'init' : command ? 'command' : 'task';
  const kinds: [TaskKind, string?][] = work.verb === 'auto' ? stepsOf(project) : [[single]];
  const models = kinds.map(([kind, agent]) => {
    const { model, why } = chooseModel(project, {
      runtime: runtime.id,
      kind,
      agent,
      failures: 0,
      model: settings.model,
    });
    return { kind, model: model ?? null, why };
  });
  const named = command ? `the command ${command.name} ${command.args}`.trim() : 'the task, as typed';
  const first = work.verb === 'init' ? 'the command new-project --auto' : named;
  return {
    dry_run: true,
    runtime: runtime.id,
    control: settings.control,
    permissions: settings.permissions,
    command_line: runtime.commandLine(settings.model),
    ...(work.verb === 'auto' ? outline(project, work.range) : { first, phases: [] }),
    models,
  };
}
