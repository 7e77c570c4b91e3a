import { accessSync, constants } from 'node:fs';
import { keepCopies } from '../../project/kept-copies.ts';
import { requireState } from '../../project/planning-files.ts';
import type { Project } from '../../project/project.ts';
import { change } from '../../project/transaction.ts';
import { milestonePhases } from '../progress.ts';
import { type Drift, stateDrift } from '../state-drift.ts';
import { repairDrifts } from '../state-sync.ts';

// The part of `state.sync` that needs nobody's judgement.

/** The statuses that queries write. Any other is someone's account, such as "shipped", and may know more than the disk. */
const STOCK_STATUS =
  /^(?:ready to (?:plan|execute)|not started|planning|in progress|verifying|executing(?: phase \S+)?|phase (?:\S+ )?(?:complete|verified)(?: — ready for verification)?)\.?$/i;

const OF_STATUS = ['current_phase', 'status', 'verification_status'];
const OF_PLACE = [...OF_STATUS, 'plan_count', 'current_plan', 'frontmatter_phase'];

/** Those drifts in which the disk is certainly right. */
export function mechanicalDrifts(project: Project, drifts = stateDrift(project)): Drift[] {
  if (!drifts.length) return [];
  // Where plans were deleted once they were done, STATE.md has the only count, and any edit to it would recount.
  const lostPlans = milestonePhases(project).some(({ plans, summaries }) => summaries > plans);
  if (lostPlans && drifts.some(({ key, state, disk }) => key.includes('plan') && Number(state) > Number(disk)))
    return [];
  const { phase, status = '' } = requireState(project).position;
  const isStock = phase !== undefined && STOCK_STATUS.test(status.replaceAll('*', '').trim());
  const isInDoubt = drifts.some(({ key, repair }) => OF_STATUS.includes(key) && !(repair && isStock));
  return drifts.filter(({ key, repair }) => repair && !(isInDoubt && OF_PLACE.includes(key)));
}

/** Returns the folder with a copy of STATE.md as it was. */
export const correctState = (project: Project): string | undefined =>
  change(project, (tx) => {
    repairDrifts(tx, mechanicalDrifts);
    if (!tx.changes.length) return undefined;
    // A write that is going to be refused needs no copy.
    accessSync(project.locate(project.scoped('STATE.md')), constants.W_OK);
    return keepCopies(project, 'doctor', [project.scoped('STATE.md')]);
  });
