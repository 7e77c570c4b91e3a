import type { MilestoneRow, PhaseRow, PhaseState, PlanRow } from '../../sdk/src/engine/views/roadmap.ts';
import type { Look, Tone } from '../ui/parts.tsx';

// How the views word and draw a milestone, a phase and a plan.

const PHASE_TONES: Record<PhaseState, Tone> = {
  not_started: 'idle',
  planned: 'waiting',
  in_progress: 'active',
  attention: 'warn',
  done: 'good',
  set_aside: 'off',
  unknown: 'bad',
};

const MILESTONE_LOOKS: Record<MilestoneRow['status'], Look | undefined> = {
  shipped: { tone: 'good', label: 'Shipped' },
  active: { tone: 'active', label: 'Active' },
  planned: { tone: 'idle', label: 'Planned' },
  backlog: undefined,
  unknown: undefined,
};

export const phaseLook = ({ status, standing }: Pick<PhaseRow, 'status' | 'standing'>): Look => ({
  tone: PHASE_TONES[status],
  label: standing,
});

export const planLook = ({ status }: Pick<PlanRow, 'status'>): Look =>
  status === 'done' ? { tone: 'good', label: 'Executed' } : { tone: 'idle', label: 'Not executed' };

export const milestoneLook = ({ status }: MilestoneRow): Look | undefined => MILESTONE_LOOKS[status];

export const milestoneKey = ({ version, name }: MilestoneRow): string => version ?? name;

export const milestoneTitle = ({ version, name }: Pick<MilestoneRow, 'version' | 'name'>): string =>
  `${version ?? ''} ${name}`.trim();

export const plansDone = ({ plans }: PhaseRow): number => plans.filter(({ status }) => status === 'done').length;

export const isOpen = ({ status }: Pick<PhaseRow, 'status'>): boolean => status !== 'done' && status !== 'set_aside';

/** What is in hand first, then what is to come, then the past from the newest back. */
export function byRelevance(milestones: readonly MilestoneRow[]): MilestoneRow[] {
  const isPast = ({ status, version, current }: MilestoneRow): boolean =>
    !current && version !== null && status !== 'planned' && status !== 'active';
  const rest = milestones.filter((milestone) => !milestone.current && !isPast(milestone));
  return [
    ...milestones.filter(({ current }) => current),
    ...rest.filter(({ status }) => status !== 'unknown'),
    ...milestones.filter(isPast).reverse(),
    ...rest.filter(({ status }) => status === 'unknown'),
  ];
}
