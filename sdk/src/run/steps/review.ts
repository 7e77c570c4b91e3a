import { blocks } from '../../engine/gates/verdict.ts';
import type { Task } from '../../engine/ledger/entry.ts';
import { requirePhase } from '../../engine/phases.ts';
import { reportPath } from '../../engine/quality/reports.ts';
import { findingLine } from '../../engine/quality/review.ts';
import { summariesIn, writtenAfter } from '../../engine/routing/freshness.ts';
import { loadConfig } from '../../project/config.ts';
import { changedFiles, findings, fixes, record } from '../../query/families/code-review.ts';
import type { Crew } from '../crew.ts';
import { gateOf, omitted, writtenAnew } from '../gates.ts';
import { carryOut } from '../job.ts';
import type { Session } from '../session.ts';
import { projectGates } from './project-checks.ts';
import { type Stage, taskOf } from './stage.ts';

type Findings = Awaited<ReturnType<typeof findings.run>>['findings'];

const reviewTask = (stage: Stage): Task => taskOf('review', stage, 'gsd-code-reviewer');
const fixTask = (stage: Stage): Task => taskOf('execute', stage, 'gsd-code-fixer', 'fix');

const criticalFindings = async (session: Session, { ref }: Stage): Promise<Findings> =>
  (await session.query(findings, { phase: ref })).findings.filter(({ severity }) => severity === 'critical');

const untouched = (open: Findings): Findings => open.filter(({ skipped }) => skipped === undefined);

async function readCode(crew: Crew, stage: Stage, path: string): Promise<void> {
  const { session } = crew;
  const task = reviewTask(stage);
  const left = session.unfinished.get(task.task);
  const isWritten = writtenAnew(session, path, left?.since);
  await carryOut(crew, {
    task,
    about: `Review the code of phase ${stage.number}`,
    mayBeDone: left?.ranToEnd,
    prompt: () => crew.agentPrompt('gsd-code-reviewer', [`Phase: ${stage.ref}`]),
    async gates() {
      const written = isWritten();
      if (blocks(written)) return [written];
      const { unreviewed_count } = await session.query(record, { phase: stage.ref });
      if (unreviewed_count) crew.remarks.push(`${path} leaves out ${unreviewed_count} of the changed files.`);
      return [written];
    },
  });
  session.move(task, 'done', path);
}

async function fix(crew: Crew, stage: Stage): Promise<void> {
  const { session } = crew;
  const task = fixTask(stage);
  await carryOut(crew, {
    task,
    about: `Fix the review's findings in phase ${stage.number}`,
    mayBeDone: session.unfinished.get(task.task)?.ranToEnd,
    prompt: () => crew.agentPrompt('gsd-code-fixer', [`Phase: ${stage.ref}`, 'Continue: yes']),
    async gates() {
      const open = untouched(await criticalFindings(session, stage));
      const gate = gateOf(
        'findings',
        open.map((finding) => `Neither fixed nor skipped: ${findingLine(finding)}`),
      );
      return open.length ? [gate] : [gate, ...(await projectGates(crew))];
    },
  });
  await session.query(fixes, { phase: stage.ref });
  session.move(task, 'done');
}

/** Has a phase's code read in a fresh context, and its critical findings fixed, before the verifier judges it. */
export async function reviewCode(crew: Crew, stage: Stage): Promise<void> {
  const { session } = crew;
  const task = reviewTask(stage);
  const project = session.project();
  const skip = (reason: string): void => session.judge(task, 'code-review', omitted('code-review', reason));
  if (!loadConfig(project).get('workflow.code_review')) return skip('workflow.code_review is off');
  if (!(await session.query(changedFiles, { phase: stage.ref })).count) return skip('The phase changed no source file');

  const phase = requirePhase(project, stage.ref);
  const path = reportPath(project, phase, 'REVIEW');
  const summaries = summariesIn(project, phase.folder?.path ?? '');
  const isCurrent = project.exists(path) && !writtenAfter(project, path, summaries).length;
  if (!isCurrent || session.unfinished.has(task.task)) await readCode(crew, stage, path);
  const isFixing = session.unfinished.has(fixTask(stage).task);
  if (isFixing || untouched(await criticalFindings(session, stage)).length) await fix(crew, stage);

  const { findings: open } = await session.query(findings, { phase: stage.ref });
  if (open.some(({ severity }) => severity === 'warning')) crew.remarks.push(`${path} has warnings to read.`);
  const left = (await criticalFindings(session, stage)).map((one) => `${findingLine(one)}. Skipped: ${one.skipped}`);
  const remark = left.length ? `${path} has critical findings that were not fixed:\n${left.join('\n')}` : undefined;
  session.judge(task, 'code-review', gateOf('code-review', [remark]));
  if (!remark) return;
  crew.remarks.push(remark);
  await crew.person.approve(task, 'important', `${remark}\nGo on to verification?`);
  session.move(task, 'done');
}
