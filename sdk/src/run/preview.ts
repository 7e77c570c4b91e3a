import type { Control, Permissions, TaskKind } from '../engine/ledger/entry.ts';
import { chooseModel } from '../engine/ledger/model-choice.ts';
import { nextAction } from '../engine/routing/next-action.ts';
import { phaseStep } from '../engine/routing/phase-step.ts';
import { phasesInRange, type Range } from '../engine/routing/range.ts';
import { sequenceOf } from '../engine/routing/sequence.ts';
import type { PhaseAction } from '../engine/routing/step.ts';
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

const STEPS = ['discuss', 'plan', 'execute', 'verify', 'complete'];
const AGENTS: [TaskKind, string?][] = [
  ['discuss'],
  ['plan', 'gsd-planner'],
  ['execute', 'gsd-executor'],
  ['verify', 'gsd-verifier'],
];

function stepsFrom(action: PhaseAction): string[] {
  if (action === 'accept') return ["a person's checks", 'complete'];
  return action === 'plan-gaps' ? [action, ...STEPS.slice(2)] : STEPS.slice(STEPS.indexOf(action));
}

function outline(project: Project, range: Range): Pick<Preview, 'first' | 'phases'> {
  const among = phasesInRange(project, range);
  const { action, reason } = nextAction(project, { among });
  const phases = (among ?? sequenceOf(project).phases).flatMap((phase) => {
    const step = phaseStep(project, phase);
    return step ? [{ phase: phase.id.text, name: phase.name, steps: stepsFrom(step.action) }] : [];
  });
  return { first: `${action}: ${reason}`, phases };
}

export function preview({ project, work, command, runtime, settings }: Order): Preview {
  const single: TaskKind = work.verb === 'init' ? 'init' : command ? 'command' : 'task';
  const kinds: typeof AGENTS = work.verb === 'auto' ? AGENTS : [[single]];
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
