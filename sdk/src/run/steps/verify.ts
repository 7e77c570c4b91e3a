import { requireSubject } from '../../engine/execution/verifier-brief.ts';
import { blocks } from '../../engine/gates/verdict.ts';
import type { Task } from '../../engine/ledger/entry.ts';
import { check, record } from '../../query/families/verification.ts';
import { schemaDrift } from '../../query/families/verify.ts';
import type { Crew } from '../crew.ts';
import { gateOf, omitted, writtenAnew } from '../gates.ts';
import { Halt } from '../halt.ts';
import { carryOut } from '../job.ts';
import { type Stage, taskOf } from './stage.ts';

export const verifyTask = (stage: Stage): Task => taskOf('verify', stage, 'gsd-verifier');

/** Finds out whether the phase met its goal. The task is done once there is a sound report, whatever it says. */
export async function verify(crew: Crew, stage: Stage): Promise<void> {
  const { session } = crew;
  const task = verifyTask(stage);
  const drift = await session.query(schemaDrift, { phase: stage.ref });
  if (blocks(drift)) {
    session.judge(task, 'schema-drift', drift);
    throw session.halt(task, new Halt('blocked', drift.message, `/gsd-execute-phase ${stage.ref}`));
  }
  const left = session.unfinished.get(task.task);
  const isWritten = writtenAnew(session, requireSubject(session.project(), stage.ref).reportPath, left?.since);
  await carryOut(crew, {
    task,
    about: `Verify phase ${stage.number}`,
    mayBeDone: left !== undefined && !blocks(isWritten()),
    prompt: () => crew.agentPrompt('gsd-verifier', [`Phase: ${stage.ref}`]),
    async gates() {
      const written = isWritten();
      if (blocks(written)) return [written];
      return [gateOf('report', (await session.query(check, { subject: stage.ref })).errors)];
    },
  });
  const { next, gaps, score } = await session.query(record, { phase: stage.ref });
  const outcome =
    next === 'accept'
      ? omitted('verification', 'Some checks need a person')
      : gateOf('verification', next === 'gaps' ? ['The goal is not met:', ...gaps] : []);
  session.judge(task, 'verification', outcome);
  session.move(task, 'done', score ? `Score ${score}` : undefined);
}
