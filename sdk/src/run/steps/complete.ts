import { commit } from '../../query/families/commit.ts';
import { phaseComplete } from '../../query/families/completion.ts';
import { close } from '../../query/families/todos.ts';
import type { Crew } from '../crew.ts';
import type { Session } from '../session.ts';
import { factsOf, type Stage, taskOf } from './stage.ts';

/** Commits a completion, which an earlier run may have written. */
export async function commitCompletion(session: Session, stage: Stage): Promise<void> {
  const { padded_phase, state_path, roadmap_path, requirements_path } = await factsOf(session, stage);
  const paths = [state_path, roadmap_path, requirements_path].filter((path) => session.project().exists(path));
  await session.query(commit, { message: `docs(${padded_phase}): complete the phase`, paths });
  session.move(taskOf('complete', stage), 'done');
}

/** Bookkeeping alone: no model runs. */
export async function complete(crew: Crew, stage: Stage, todos: readonly string[]): Promise<void> {
  const { session, person } = crew;
  const task = taskOf('complete', stage);
  await person.approve(task, 'routine', `Mark phase ${stage.number} as complete?`);
  session.move(task, 'running');
  for (const file of todos) await session.query(close, { file });
  const { warnings } = await session.query(phaseComplete, { phase: stage.ref });
  crew.remarks.push(...warnings);
  await commitCompletion(session, stage);
}
