import { loadConfig } from '../../project/config.ts';
import { skip } from '../../query/families/discussion.ts';
import { questionsAnswered } from '../../query/families/gates.ts';
import { contract, contractCheck } from '../../query/families/quality-reports.ts';
import type { Crew } from '../crew.ts';
import { gateOf, named } from '../gates.ts';
import { carryOut } from '../job.ts';
import { factsOf, type Stage, taskOf } from './stage.ts';

const DEFAULTS_RULE =
  'Each open question stops the run. Settle one that has a safe default yourself, and give the default among your findings.';
const ANSWER_RULE =
  "The research exists. If an answer of the user's follows, only record that: add it with the query `decisions.add <phase> '<answer>'`, and write `RESOLVED: <the id>` under its question.";

/** Gives a phase its CONTEXT.md, with the safe default for each choice. */
export async function discuss(crew: Crew, stage: Stage): Promise<void> {
  const { session } = crew;
  const task = taskOf('discuss', stage);
  if (loadConfig(session.project()).get('workflow.skip_discuss')) {
    await session.query(skip, { phase: stage.ref });
    return session.move(task, 'done', "workflow.skip_discuss is on, so the roadmap's goal is the context");
  }
  await carryOut(crew, {
    task,
    about: `Discuss phase ${stage.number}, taking the safe defaults`,
    prompt: () => crew.commandPrompt('discuss-phase', `${stage.ref} --auto`),
    async gates() {
      const { has_context } = await factsOf(session, stage);
      return [gateOf('artifact', [!has_context && `Phase ${stage.number} has no CONTEXT.md.`])];
    },
    answerWith: `/gsd-discuss-phase ${stage.ref}`,
  });
  crew.remarks.push(`The choices made for you are in ${(await factsOf(session, stage)).context_path}.`);
  session.move(task, 'done');
}

async function design(crew: Crew, stage: Stage, mayBeDone: boolean): Promise<void> {
  const { session } = crew;
  const task = taskOf('design', stage, 'gsd-ui-researcher');
  const subject = { kind: 'ui', phase: stage.ref } as const;
  await carryOut(crew, {
    task,
    about: `Write the design contract of phase ${stage.number}`,
    mayBeDone,
    prompt: () => crew.agentPrompt('gsd-ui-researcher', [`Phase: ${stage.ref}`, 'Mode: new']),
    async gates() {
      const { passed, unfinished } = await session.query(contractCheck, subject);
      return [gateOf('contract', [!passed && `UI-SPEC.md has unfinished sections: ${unfinished.join(', ')}.`])];
    },
    answerWith: `/gsd-ui-phase ${stage.ref}`,
  });
  // Nobody has approved it.
  await session.query(contract, { ...subject, draft: true });
  session.move(task, 'done');
}

async function research(crew: Crew, stage: Stage, mayBeDone: boolean): Promise<void> {
  const { session } = crew;
  const task = taskOf('research', stage, 'gsd-phase-researcher');
  await carryOut(crew, {
    task,
    about: `Research phase ${stage.number}`,
    mayBeDone,
    async prompt() {
      const { has_research } = await factsOf(session, stage);
      return crew.agentPrompt('gsd-phase-researcher', [
        `Phase: ${stage.ref}`,
        DEFAULTS_RULE,
        has_research && ANSWER_RULE,
      ]);
    },
    async gates() {
      const outcome = await session.query(questionsAnswered, { phase: stage.ref });
      if (!outcome.path) return [gateOf('artifact', [`Phase ${stage.number} has no RESEARCH.md.`])];
      return [{ ...named('open-questions', outcome), question: outcome.passed ? undefined : outcome.message }];
    },
    answerWith: `/gsd-plan-phase ${stage.ref}`,
  });
  session.move(task, 'done');
}

/** Writes what the planner reads, as far as the settings ask for it and it is not there. */
export async function prepare(crew: Crew, stage: Stage): Promise<void> {
  const { session } = crew;
  if (!(await factsOf(session, stage)).has_context) await discuss(crew, stage);
  const { needs_ui_spec, spec_paths, has_research, research_enabled } = await factsOf(session, stage);
  const hasDesign = spec_paths.some((path) => path.endsWith('UI-SPEC.md'));
  if (needs_ui_spec || (hasDesign && session.unfinished.has(taskOf('design', stage).task)))
    await design(crew, stage, hasDesign);
  if (has_research || research_enabled) await research(crew, stage, has_research);
}
