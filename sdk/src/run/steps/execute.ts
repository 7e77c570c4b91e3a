import { clip, oneLine } from '../../documents/safe-text.ts';
import type { WaveStart } from '../../engine/execution/wave-start.ts';
import { counted } from '../../engine/routing/step.ts';
import { loadConfig } from '../../project/config.ts';
import { waveStart } from '../../query/families/execution.ts';
import type { Crew } from '../crew.ts';
import { omitted } from '../gates.ts';
import { Halt } from '../halt.ts';
import { requireHeadroom } from '../unit.ts';
import { complete } from './complete.ts';
import { executeTask } from './executor.ts';
import { finishPlanning, plansToRun } from './plan.ts';
import { reviewCode } from './review.ts';
import type { Stage } from './stage.ts';
import { verify, verifyTask } from './verify.ts';
import { runWave } from './wave.ts';

async function announcePlans({ session, person }: Crew, stage: Stage): Promise<void> {
  const plans = plansToRun(session, stage);
  const [first] = plans;
  if (!first) return;
  for (const { scope } of plans) session.move(executeTask(stage, scope), 'todo');
  requireHeadroom(session);
  // Manual control asks about each plan.
  if (session.settings.control !== 'assisted') return;
  const lines = plans.map(({ scope, plan }) => `${scope}: ${clip(oneLine(plan.objective ?? ''), 160)}`);
  const question = `Phase ${stage.number} has ${counted(plans.length, 'plan')} to execute:\n${lines.join('\n')}\nStart?`;
  await person.approve(executeTask(stage, first.scope), 'important', question);
}

/** Each round records at least one plan or throws, so this ends. */
async function runWaves(crew: Crew, stage: Stage): Promise<WaveStart> {
  const { session } = crew;
  for (;;) {
    // Starting a wave makes worktrees and moves STATE.md.
    if (plansToRun(session, stage).length) requireHeadroom(session);
    const wave = await session.query(waveStart, { phase: stage.ref });
    if (wave.next === 'stop') throw new Halt('blocked', wave.reason ?? 'No plan can start.');
    if (wave.next !== 'run') return wave;
    await runWave(crew, stage, wave.plans);
  }
}

/** From plans to a verdict and, where that is a pass, to a completed phase. */
export async function execute(crew: Crew, stage: Stage): Promise<void> {
  const { session } = crew;
  await finishPlanning(crew, stage);
  await announcePlans(crew, stage);
  let { next, resolved_todos = [] } = await runWaves(crew, stage);
  if (next === 'verify' || session.unfinished.has(verifyTask(stage).task)) {
    await reviewCode(crew, stage);
    await verify(crew, stage);
    ({ next } = await session.query(waveStart, { phase: stage.ref }));
  } else if (!loadConfig(session.project()).get('workflow.verifier')) {
    await reviewCode(crew, stage);
    session.judge(verifyTask(stage), 'verification', omitted('verification', 'workflow.verifier is off'));
  }
  if (next === 'complete') await complete(crew, stage, resolved_todos);
}
