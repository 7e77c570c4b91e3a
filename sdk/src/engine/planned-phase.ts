import { samePhase } from '../documents/phase-id.ts';
import { oneLine } from '../documents/safe-text.ts';
import { addStateDecision } from '../documents/state.ts';
import { GsdError } from '../errors.ts';
import { requireState } from '../project/planning-files.ts';
import type { Project } from '../project/project.ts';
import type { Transaction } from '../project/transaction.ts';
import { decisionPlanGate } from './gates/decisions.ts';
import { requirementGate } from './gates/requirements.ts';
import { blocks, type GateOutcome } from './gates/verdict.ts';
import { type Phase, phaseLabel } from './phases.ts';
import { loadPlans } from './plans.ts';
import { movePosition } from './state-position.ts';
import { editState } from './state-summary.ts';

export interface PlannedPhase {
  updated: string[];
  plan_count: number;
  gates: Record<'decisions' | 'requirements', Pick<GateOutcome, 'verdict' | 'reason'>>;
  overridden: boolean;
}

const overrideNote = (uncovered: readonly { id: string }[]): string =>
  `Planned without covering ${uncovered.map(({ id }) => id).join(', ')} (gate override)`;

/** Whether a coverage gate fails, and STATE.md records that exactly those misses were accepted. */
export function isOverridden(project: Project, phase: Phase): boolean {
  const uncovered = [...decisionPlanGate(project, phase).uncovered, ...requirementGate(project, phase).uncovered];
  const [note, label] = [overrideNote(uncovered), phaseLabel(phase)];
  const isOwn = (line: string): boolean => [`Phase ${label}]`, `| ${label} |`].some((mark) => line.includes(mark));
  const lines = uncovered.length ? requireState(project).markdown.lines : [];
  return lines.some(({ prose }) => prose.includes(note) && isOwn(prose));
}

/** Marks a phase ready to execute, if its plans pass both gates or `override` says why they need not. */
export function markPlanned(
  tx: Transaction,
  phase: Phase,
  options: { name?: string; plans?: number; override?: string },
): PlannedPhase {
  const state = requireState(tx);
  const label = phaseLabel(phase);
  const plans = loadPlans(tx, phase.folder?.path);
  const decisions = decisionPlanGate(tx, phase);
  const requirements = requirementGate(tx, phase);
  const failed = [decisions, requirements].filter(blocks);
  const override = oneLine(options.override ?? '');
  if (failed.length && !override) {
    const advice =
      "The phase is not marked as planned. If the user accepts these gaps, repeat with --override '<their reason>'.";
    throw new GsdError('gate_failed', [...failed.map(({ message }) => message), advice].join('\n\n'));
  }
  const count = options.plans ?? plans.length;
  if (!count)
    throw new GsdError(
      'gate_failed',
      `Phase ${label} has no plans in ${phase.folder?.path ?? tx.scoped('phases')}. Write them first.`,
    );

  const { position } = state;
  const moves = !position.phase || !samePhase(position.phase, phase.id) || options.name !== undefined;
  const done = plans.filter(({ summary }) => summary).length;
  const { updated } = movePosition(tx, {
    phase: moves ? { label, name: options.name ?? phase.name } : undefined,
    plan: { number: Math.min(count, done + 1), total: count },
    status: 'Ready to execute',
    activity: `Phase ${label} planned`,
    // New plans reopen a phase that was counted as executed.
    recount: done > 0 && done < plans.length,
  });
  if (failed.length) {
    const summary = overrideNote([...decisions.uncovered, ...requirements.uncovered]);
    const recorded = state.markdown.lines.some(
      ({ prose }) => prose.includes(summary) && prose.includes(override) && prose.includes(label),
    );
    if (!recorded) editState(tx, (text) => addStateDecision(text, label, summary, override));
  }
  const brief = ({ verdict, reason }: GateOutcome): PlannedPhase['gates']['decisions'] => ({ verdict, reason });
  return {
    updated,
    plan_count: count,
    gates: { decisions: brief(decisions), requirements: brief(requirements) },
    overridden: failed.length > 0,
  };
}
