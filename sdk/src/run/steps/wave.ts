import { plannedFiles, requireJob } from '../../engine/execution/job.ts';
import type { StartedPlan } from '../../engine/execution/wave-start.ts';
import { blocks } from '../../engine/gates/verdict.ts';
import { GsdError } from '../../errors.ts';
import { checkpoint, waveRecord } from '../../query/families/execution.ts';
import { cleanup, listAll, merge } from '../../query/families/worktree.ts';
import type { Crew } from '../crew.ts';
import { gateOf } from '../gates.ts';
import { Halt } from '../halt.ts';
import { isYes } from '../person.ts';
import { checkOf, executePlan, executeTask, repairPlan } from './executor.ts';
import { hookGate, projectGates } from './project-checks.ts';
import type { Stage } from './stage.ts';

/** How often a plan is sent back over a merge, or a wave over its hooks and tests. */
const MOST_REPAIRS = 2;

/** Deals with what needs the user's word before an executor starts. */
async function cleared({ session }: Crew, stage: Stage, plan: StartedPlan): Promise<StartedPlan> {
  if (plan.user_changes && plan.state !== 'waiting') {
    const message = `Plan ${plan.id} changes files in which you have uncommitted work: ${plan.user_changes.join(', ')}. Commit it or put it aside.`;
    throw session.halt(executeTask(stage, plan.id), new Halt('blocked', message));
  }
  if (!plan.user_setup) return plan;
  const question = `Plan ${plan.id} expects this to be set up. Say when it is, and give no secret here.\n${session.safe(plan.user_setup)}`;
  await session.query(checkpoint, { plan: plan.path, task: 1, kind: 'human-action', question });
  return { ...plan, state: 'waiting' };
}

async function acceptDepartures({ session, person }: Crew, stage: Stage, plan: StartedPlan): Promise<void> {
  const departures = (await checkOf(session, plan.path)).warnings.join('\n');
  const task = executeTask(stage, plan.id);
  session.move(task, 'reviewing', departures || undefined);
  if (departures)
    await person.approve(task, 'important', `Plan ${plan.id} passed its check, but:\n${departures}\nAccept it?`);
  else if (plan.worktree) await person.approve(task, 'routine', `Merge plan ${plan.id}?`);
}

/** The message of a merge that was refused over the work itself. */
async function tryMerge({ session }: Crew, name: string, allowDeletions: boolean): Promise<GsdError | undefined> {
  try {
    await session.query(merge, { names: [name], allowDeletions });
    return undefined;
  } catch (error) {
    if (error instanceof GsdError && ['merge_conflict', 'would_lose_work'].includes(error.reason)) return error;
    throw error;
  }
}

async function mergePlan(crew: Crew, stage: Stage, plan: StartedPlan, name: string): Promise<void> {
  const { session, person } = crew;
  const task = executeTask(stage, plan.id);
  for (let repairs = 0, allowDeletions = false; ; ) {
    const refusal = await tryMerge(crew, name, allowDeletions);
    session.judge(task, 'merge', gateOf('merge', [refusal?.message]));
    if (!refusal) return;
    const { reason, message } = refusal;
    if (reason === 'merge_conflict') {
      if (++repairs > MOST_REPAIRS) throw session.halt(task, new Halt('stuck', message));
      await repairPlan(crew, stage, plan, `${message} Keep the intent of both sides.`, repairs);
      continue;
    }
    const next = message.includes('--allow-deletions')
      ? `gsd-sdk query worktree.merge ${name} --allow-deletions`
      : undefined;
    allowDeletions =
      next !== undefined && isYes(await person.consult(task, `${message}\nAnswer "yes" to delete them.`, next));
    if (!allowDeletions) throw session.halt(task, new Halt('blocked', message, next));
  }
}

/** The plan whose files the output names, else the last. */
function culprit({ session }: Crew, plans: readonly StartedPlan[], output: string): StartedPlan | undefined {
  const project = session.project();
  const isNamed = ({ path }: StartedPlan): boolean =>
    plannedFiles(requireJob(project, path)).some((file) => output.includes(file));
  return plans.find(isNamed) ?? plans.at(-1);
}

/** Plans that each pass alone can fail together, and the next wave would build on that. */
async function checkTogether(crew: Crew, stage: Stage, plans: readonly StartedPlan[], merged: string[]): Promise<void> {
  const { session } = crew;
  for (let repairs = 0; ; ) {
    const gates = [...(merged.length ? [await hookGate(session, merged)] : []), ...(await projectGates(crew))];
    const failed = gates.find(blocks);
    const plan = culprit(crew, plans, failed?.message ?? '');
    if (!plan) return;
    const task = executeTask(stage, plan.id);
    for (const gate of gates) session.judge(task, gate.name, gate);
    if (!failed) return;
    if (++repairs > MOST_REPAIRS)
      throw session.halt(
        task,
        new Halt('stuck', `${MOST_REPAIRS} repairs of ${plan.id} have not cured this.\n${failed.message}`),
      );
    await repairPlan(crew, stage, plan, failed.message, repairs);
  }
}

async function integrate(crew: Crew, stage: Stage, plans: readonly StartedPlan[]): Promise<void> {
  const { session } = crew;
  for (const plan of plans) {
    await acceptDepartures(crew, stage, plan);
    if (plan.worktree) await mergePlan(crew, stage, plan, plan.worktree);
  }
  // An earlier run may have merged a plan, and been cut off before it removed the worktree.
  const prefix = session.origin.workstream ? `${session.origin.workstream}-` : '';
  const worktrees = (await session.query(listAll, {})).worktrees.filter(({ name }) =>
    plans.some(({ id, worktree }) => name === (worktree ?? prefix + id)),
  );
  await checkTogether(
    crew,
    stage,
    plans,
    worktrees.flatMap(({ plan }) => plan ?? []),
  );
  for (const { name, safe_to_remove, reasons } of worktrees) {
    if (safe_to_remove) await session.query(cleanup, { names: [name] });
    else crew.remarks.push(`The worktree ${name} was kept: ${reasons.join('; ')}.`);
  }
  await session.query(waveRecord, { plans: plans.map(({ path }) => path) });
  for (const { id, path } of plans)
    session.move(executeTask(stage, id), 'done', (await checkOf(session, path)).one_liner ?? undefined);
}

/** Runs plans side by side. Those that pass are merged and recorded, even if another ends the run. */
export async function runWave(crew: Crew, stage: Stage, plans: readonly StartedPlan[]): Promise<void> {
  const results = await Promise.allSettled(
    plans.map(async (plan) => executePlan(crew, stage, await cleared(crew, stage, plan), plans.length)),
  );
  const passed = plans.filter((_, i) => results[i]?.status === 'fulfilled');
  if (passed.length) await integrate(crew, stage, passed);
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}
