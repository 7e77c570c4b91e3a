import { asData, clip } from '../../documents/safe-text.ts';
import { jobsIn, type Job as PlanJob } from '../../engine/execution/job.ts';
import { blocks } from '../../engine/gates/verdict.ts';
import type { Task } from '../../engine/ledger/entry.ts';
import { requirePhase } from '../../engine/phases.ts';
import { isOverridden } from '../../engine/planned-phase.ts';
import { statedPhase } from '../../engine/state-phase.ts';
import { loadState } from '../../project/planning-files.ts';
import { commit } from '../../query/families/commit.ts';
import { decisionsPlanned, plansSound, requirementsPlanned } from '../../query/families/gates.ts';
import { validationMap } from '../../query/families/plans.ts';
import { listPlans } from '../../query/families/roadmap-plans.ts';
import { plannedPhase } from '../../query/families/state.ts';
import type { Crew } from '../crew.ts';
import { type Gate, gateOf, named, omitted } from '../gates.ts';
import { carryOut, type Job } from '../job.ts';
import { VERDICT_RULE, verdictIn } from '../replies.ts';
import type { Session } from '../session.ts';
import { factsOf, type Stage, taskOf } from './stage.ts';

/** A phase's first plans, or those that repair the gaps found in it. */
export type Mode = 'new' | 'gaps';

const CHECK_ROUNDS = 3;
const CUT_OFF = 'The planner was cut off. Plans may be missing or half written: complete the set.';

const planTask = (stage: Stage, mode: Mode): Task =>
  taskOf('plan', stage, 'gsd-planner', mode === 'gaps' ? 'plan-gaps' : 'plan');

function plansIn(session: Session, { ref }: Stage): PlanJob[] {
  const project = session.project();
  const phase = requirePhase(project, ref);
  return jobsIn(project, phase.folder?.path, phase);
}

export const plansToRun = (session: Session, stage: Stage): PlanJob[] =>
  plansIn(session, stage).filter(({ hasSummary }) => !hasSummary);

function hasOverride(session: Session, { ref }: Stage): boolean {
  const project = session.project();
  return isOverridden(project, requirePhase(project, ref));
}

async function coverageGates(session: Session, stage: Stage): Promise<Gate[]> {
  if (hasOverride(session, stage)) return [omitted('coverage', 'STATE.md records an override for what is not covered')];
  return [
    named('requirement-coverage', await session.query(requirementsPlanned, { phase: stage.ref })),
    named('decision-coverage', await session.query(decisionsPlanned, { phase: stage.ref })),
  ];
}

export async function planGates(session: Session, stage: Stage): Promise<Gate[]> {
  if (!plansToRun(session, stage).length)
    return [gateOf('artifact', [`Phase ${stage.number} has no PLAN.md that is yet to run.`])];
  const form = named('plans', await session.query(plansSound, { phase: stage.ref }));
  return [form, ...(await coverageGates(session, stage))];
}

function plannerJob(crew: Crew, stage: Stage, mode: Mode, direction?: string): Job {
  const { session } = crew;
  return {
    task: planTask(stage, mode),
    about: `Plan ${mode === 'gaps' ? 'the repairs of ' : ''}phase ${stage.number}`,
    mustFinish: true,
    prompt: () =>
      crew.agentPrompt('gsd-planner', [
        `Phase: ${stage.ref}`,
        `Mode: ${plansToRun(session, stage).length ? 'revise' : mode}`,
        direction && `The user says: ${direction}`,
      ]),
    gates: () => planGates(session, stage),
    answerWith: `/gsd-plan-phase ${stage.ref}${mode === 'gaps' ? ' --gaps' : ''}`,
  };
}

/** The checker's findings, or nothing if the plans may go ahead. Its own task is done once it has given a verdict. */
async function check(crew: Crew, stage: Stage, mode: Mode, earlier?: string): Promise<string | undefined> {
  const { session } = crew;
  const [task, planning] = [taskOf('check', stage, 'gsd-plan-checker'), planTask(stage, mode)];
  let outcome = verdictIn('');
  session.move(planning, 'reviewing');
  await carryOut(crew, {
    task,
    about: `Check the plans of phase ${stage.number}`,
    mustFinish: true,
    prompt: () =>
      crew.agentPrompt('gsd-plan-checker', [
        `Phase: ${stage.ref}`,
        mode === 'gaps' && 'Mode: gaps',
        VERDICT_RULE,
        earlier && `The plans have been revised for these findings:\n${asData(clip(earlier, 12_000))}`,
      ]),
    async gates(reply) {
      outcome = verdictIn(reply);
      return [outcome.verdict === 'omitted' ? named('plan-check', outcome) : gateOf('verdict-given', [])];
    },
  });
  session.move(task, 'done');
  if (outcome.verdict === 'omitted') {
    const remark = `The plans of phase ${stage.number} were not checked: ${outcome.reason}`;
    crew.remarks.push(remark);
    await crew.person.approve(planning, 'important', `${remark}\nGo on with them?`);
  } else session.judge(planning, 'plan-check', outcome);
  return outcome.verdict === 'failed' ? outcome.message : undefined;
}

async function checkAndRevise(crew: Crew, stage: Stage, mode: Mode): Promise<void> {
  const { session, person } = crew;
  const { task, answerWith } = plannerJob(crew, stage, mode);
  if (!(await factsOf(session, stage)).plan_checker_enabled)
    return session.judge(task, 'plan-check', omitted('plan-check', 'workflow.plan_check is off'));
  let faults = await check(crew, stage, mode);
  for (let round = 1; faults; round++) {
    const question = `The plans still have blockers after ${round} checks. Give the planner direction, or answer "accept" to run them as they are.\n${faults}`;
    const direction = round % CHECK_ROUNDS ? undefined : await person.consult(task, question, answerWith);
    if (direction?.toLowerCase() === 'accept') return;
    session.move(task, 'retrying', 'The checker found blockers');
    await carryOut(crew, { ...plannerJob(crew, stage, mode, direction), faults, failures: round });
    faults = await check(crew, stage, mode, faults);
  }
}

/** Every step of it can be repeated. */
async function record(session: Session, stage: Stage, mode: Mode): Promise<void> {
  const phase = stage.ref;
  const facts = await factsOf(session, stage);
  if (facts.nyquist_validation_enabled) await session.query(validationMap, { phase });
  await session.query(listPlans, { phase });
  const message = `docs(${facts.padded_phase}): plan the ${mode === 'gaps' ? 'repairs' : 'phase'}`;
  await session.query(commit, { message, paths: [facts.work_dir ?? [], facts.state_path, facts.roadmap_path].flat() });
  session.move(planTask(stage, mode), 'done');
}

export async function plan(
  crew: Crew,
  stage: Stage,
  mode: Mode,
  start?: Pick<Job, 'mayBeDone' | 'faults'>,
): Promise<void> {
  const { session } = crew;
  await carryOut(crew, { ...plannerJob(crew, stage, mode), ...start });
  await checkAndRevise(crew, stage, mode);
  const override = hasOverride(session, stage) ? 'as accepted before' : undefined;
  await session.query(plannedPhase, { phase: stage.ref, override });
  await record(session, stage, mode);
}

function isMarkedPlanned(session: Session, { ref }: Stage): boolean {
  const project = session.project();
  const isInHand = statedPhase(project)?.folder?.path === requirePhase(project, ref).folder?.path;
  return isInHand && /ready to execute|executing/i.test(loadState(project)?.position.status ?? '');
}

/** Plans on disk may not yet be fit to run: a planner may have been cut off, or they may never have met the gates. */
export async function finishPlanning(crew: Crew, stage: Stage): Promise<void> {
  const { session } = crew;
  const { length: open } = plansToRun(session, stage);
  if (!open) return;
  for (const mode of ['new', 'gaps'] as const) {
    const left = session.unfinished.get(planTask(stage, mode).task);
    if (!left) continue;
    if (isMarkedPlanned(session, stage)) return record(session, stage, mode);
    return plan(crew, stage, mode, left.ranToEnd ? { mayBeDone: true } : { faults: CUT_OFF });
  }
  const hasBegun = open < plansIn(session, stage).length;
  if (!hasBegun && (await coverageGates(session, stage)).some(blocks))
    await plan(crew, stage, 'new', { mayBeDone: true });
}
