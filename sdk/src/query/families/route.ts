import { hasArtifact } from '../../engine/roadmap-analysis.ts';
import { acceptanceOf } from '../../engine/routing/acceptance.ts';
import { nextAction, summariseRoute } from '../../engine/routing/next-action.ts';
import { phasesInRange } from '../../engine/routing/range.ts';
import { pausedAt } from '../../engine/routing/stops.ts';
import { defineQuery } from '../define.ts';
import { optional, text, toggle } from '../input.ts';

export const next = defineQuery({
  name: 'route.next-action',
  summary:
    'The next thing to do, worked out from the roadmap and the phase folders: its action, the command that does it (empty when blocked), and why.',
  input: {
    phase: optional(text('Consider this phase alone; the action is none once it is finished')),
    from: optional(text('Consider only the phases from this one on')),
    to: optional(text('Consider only the phases up to and including this one')),
    force: toggle('Pass over a pause, a handoff, a failed status and a waiting question'),
  },
  positional: ['phase'],
  served: true,
  run(input, project) {
    const route = nextAction(project, { among: phasesInRange(project, input), force: input.force });
    const { phase, stops } = route;
    const has = (kind: string): boolean => phase !== undefined && hasArtifact(project, phase, kind);
    const { verification, uat } = acceptanceOf(project, phase?.folder);
    return {
      ...summariseRoute(route),
      argv: route.args,
      current_phase: phase?.id.text ?? null,
      phase_name: phase?.name ?? null,
      phase_dir: phase?.folder?.path ?? null,
      gates: {
        continue_here: stops.some(({ gate }) => gate === 'continue-here'),
        error_state: stops.some(({ gate }) => gate === 'state-error'),
        waiting: stops.some(({ gate }) => gate === 'waiting'),
        unresolved_verification: verification?.status === 'gaps_found',
        // Scripts compare this with a limit. A read counts no calls, so the limit is never reached.
        consecutive_calls: 0,
      },
      context: {
        has_context: has('CONTEXT'),
        has_research: has('RESEARCH'),
        has_plans: Boolean(phase?.plans),
        plan_count: phase?.plans ?? 0,
        summary_count: phase?.summaries ?? 0,
        has_verification: verification !== undefined,
        paused_at: pausedAt(project) ?? null,
        uat_gaps: uat?.gaps.length ?? 0,
      },
    };
  },
  raw: ({ command, args }) => `${command} ${args}`.trim(),
});
