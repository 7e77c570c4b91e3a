import { shellWord } from '../../documents/safe-text.ts';
import { requireJob } from '../../engine/execution/job.ts';
import { checkRun, type RunCheck } from '../../engine/execution/run-check.ts';
import type { StartedPlan } from '../../engine/execution/wave-start.ts';
import { type Workplace, workplaceOf } from '../../engine/execution/workplace.ts';
import type { Task } from '../../engine/ledger/entry.ts';
import { answer, checkpoint, sendBack } from '../../query/families/execution.ts';
import type { Crew } from '../crew.ts';
import { type Gate, gateOf } from '../gates.ts';
import { carryOut, type Job } from '../job.ts';
import type { Session } from '../session.ts';
import type { Stage } from './stage.ts';

const IN_WORKTREE = 'Your tools start in your worktree, and SDK calls work from there.';

export const executeTask = ({ number }: Stage, id: string): Task => ({
  task: `execute ${id}`,
  kind: 'execute',
  phase: number,
  agent: 'gsd-executor',
});

export function checkOf(session: Session, path: string): Promise<RunCheck> {
  const project = session.project();
  return checkRun(project, requireJob(project, path));
}

export function executedGate({ id, verdict, question, errors }: RunCheck): Gate {
  if (verdict !== 'waiting') return gateOf('executed', errors);
  return { ...gateOf('executed', [`Plan ${id} has stopped at a checkpoint.`]), question };
}

function executorJob(crew: Crew, stage: Stage, { id, path, objective }: StartedPlan): Job {
  const { session } = crew;
  const { workstream } = session.origin;
  const place = (): Promise<Workplace> => {
    const project = session.project();
    return workplaceOf(project, requireJob(project, path));
  };
  return {
    task: executeTask(stage, id),
    about: `Execute plan ${id} (${objective})`,
    prompt: async () => crew.agentPrompt('gsd-executor', [`Plan: ${path}`, (await place()).worktree && IN_WORKTREE]),
    cwd: async () => (await place()).view.root,
    gates: async () => [executedGate(await checkOf(session, path))],
    progress: async () => String((await checkOf(session, path)).commits),
    async sendBack(reason) {
      // A summary marks its plan as done, so a false one may not stay.
      const { view } = await place();
      if (view.exists(requireJob(session.project(), path).summaryPath))
        await session.query(sendBack, { plan: path, reason });
    },
    async saveQuestion(question) {
      if ((await checkOf(session, path)).verdict !== 'waiting')
        await session.query(checkpoint, { plan: path, task: 1, kind: 'blocked', question });
    },
    saveAnswer: (text) => session.query(answer, { plan: path, answer: text }),
    answerWith: `gsd-sdk query plan.answer ${shellWord(path)} '<your answer>'${workstream ? ` --ws ${workstream}` : ''}`,
  };
}

/** Takes a plan to the point where its own check passes, in its worktree if it has one. */
export const executePlan = (crew: Crew, stage: Stage, plan: StartedPlan, sharers: number): Promise<void> =>
  carryOut(crew, { ...executorJob(crew, stage, plan), sharers, mayBeDone: ['ran', 'waiting'].includes(plan.state) });

/** Sends back a plan that passed alone and failed with the others. */
export async function repairPlan(
  crew: Crew,
  stage: Stage,
  plan: StartedPlan,
  faults: string,
  failures: number,
): Promise<void> {
  const job = executorJob(crew, stage, plan);
  await job.sendBack?.(faults);
  crew.session.move(job.task, 'retrying', faults);
  await carryOut(crew, { ...job, faults, failures });
}
