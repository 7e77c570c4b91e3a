import { asData } from '../../documents/safe-text.ts';
import { quickBranch } from '../../engine/branch-names.ts';
import { bundleFacts, modelOf } from '../../engine/bundles.ts';
import { openQuestion, readRun } from '../../engine/execution/run-record.ts';
import { listed, reportPage } from '../../engine/listing.ts';
import { finishQuickTask, startQuickTask } from '../../engine/quick/lifecycle.ts';
import {
  QUICK_OPTIONS,
  type QuickTask,
  quickFolders,
  readQuickTask,
  requireQuickTask,
} from '../../engine/quick/task.ts';
import { typedCommand } from '../../engine/typed-command.ts';
import type { Project } from '../../project/project.ts';
import { textArgument } from '../../project/text-argument.ts';
import { defineQuery } from '../define.ts';
import { optional, page, text, toggle } from '../input.ts';

const task = text("The task's id, slug or folder");

const standing = ({ next, verification }: QuickTask): string =>
  next === 'done' ? `done${verification ? `, ${listed(verification, 30)}` : ''}` : `next: ${next}`;

function describe(project: Project, found: QuickTask) {
  const { id, slug, folder, options, jobs, file, next } = found;
  const job = jobs.find(({ hasSummary }) => !hasSummary) ?? jobs.at(-1);
  const question = job && openQuestion(job, readRun(project, job))?.question;
  const lines = [`${id} ${slug} (${standing(found)})`, found.description, folder];
  const resume = next === 'done' ? '' : `\nGo on with ${typedCommand(project.host, 'quick')} resume ${id}`;
  return {
    quick_id: id,
    slug,
    task_dir: folder,
    next,
    validate: options.includes('validate'),
    request_path: file('TASK') ?? null,
    plan_path: job?.path ?? `${folder}/${id}-PLAN.md`,
    context_path: file('CONTEXT') ?? `${folder}/${id}-CONTEXT.md`,
    research_path: file('RESEARCH') ?? `${folder}/${id}-RESEARCH.md`,
    research: options.includes('research'),
    question: question ? asData(listed(question, 1_500)) : null,
    branch_name: quickBranch(project, id, slug),
    researcher_model: modelOf(project, 'phase-researcher'),
    planner_model: modelOf(project, 'planner'),
    checker_model: modelOf(project, 'plan-checker'),
    executor_model: modelOf(project, 'executor'),
    verifier_model: modelOf(project, 'verifier'),
    ...bundleFacts(project, undefined, ['quick', 'phase-researcher', 'planner', 'plan-checker']),
    rendered: asData(lines.join('\n')) + resume,
  };
}

export const start = defineQuery({
  name: 'quick.start',
  summary:
    'Saves a request in a new folder under quick/, on the branch that the settings ask for, and gives what quick.status does.',
  input: {
    text: optional(text('What is to be done')),
    textFile: optional(text('A file in the project that holds the text')),
    discuss: toggle('Settle open choices before planning'),
    research: toggle('Research before planning'),
    validate: toggle('Check the plan, and verify the result'),
    full: toggle('All three'),
  },
  positional: ['...text'],
  writes: true,
  async run(input, project) {
    const request = textArgument(project, 'text', input.text, input.textFile);
    const options = QUICK_OPTIONS.filter((option) => input.full || input[option]);
    // The answer needs files that may be refused, which must come out before a branch or a folder is made.
    bundleFacts(project, undefined, []);
    return describe(project, await startQuickTask(project, request, options));
  },
  raw: ({ task_dir }) => task_dir,
});

export const status = defineQuery({
  name: 'quick.status',
  summary: "A quick task's next step, its files and the models for it.",
  input: { task },
  positional: ['task'],
  run: (input, project) => describe(project, requireQuickTask(project, input.task)),
  raw: ({ rendered }) => rendered,
});

export const listAll = defineQuery({
  name: 'quick.list',
  summary: 'The quick tasks, unfinished ones first and then the newest.',
  input: { page: page() },
  run(input, project) {
    const all = quickFolders(project).map((folder) => readQuickTask(project, folder));
    const tasks = [false, true].flatMap((done) => all.filter(({ next }) => (next === 'done') === done));
    const lines = tasks.map((each) => `- ${each.id} ${each.slug} (${standing(each)}): ${listed(each.description, 90)}`);
    return {
      tasks: tasks.map(({ id, slug, folder, next }) => ({ id, slug, path: folder, next })),
      rendered: tasks.length ? reportPage(lines.join('\n'), input.page) : 'There are no quick tasks.',
    };
  },
  raw: ({ rendered }) => rendered,
});

export const finish = defineQuery({
  name: 'quick.finish',
  summary:
    'Closes a quick task, lists it in STATE.md and commits. It fails with gate_failed while the task fails check.executed, or lacks the verification that was asked for.',
  input: { task, override: optional(text('Close it regardless, and record this reason')) },
  positional: ['task'],
  writes: true,
  run: (input, project) => finishQuickTask(project, requireQuickTask(project, input.task), input.override),
  raw: ({ status: outcome }) => outcome,
});
