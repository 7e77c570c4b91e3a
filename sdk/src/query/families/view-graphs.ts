import { dependencyView } from '../../engine/views/dependencies.ts';
import { subjectsView, traceView } from '../../engine/views/trace.ts';
import { defineQuery } from '../define.ts';
import { text } from '../input.ts';

// What the dashboard draws as graphs. A phase's waves are in `view.phase`.

export const dependencies = defineQuery({
  name: 'view.dependencies',
  summary: 'Which phase depends on which, in every milestone, by their refs in view.roadmap.',
  input: {},
  served: true,
  run: (_, project) => dependencyView(project),
});

export const subjects = defineQuery({
  name: 'view.subjects',
  summary: 'Every requirement and decision, archived ones included, with how many plans promise it.',
  input: {},
  served: true,
  run: (_, project) => subjectsView(project),
});

export const trace = defineQuery({
  name: 'view.trace',
  summary: 'The trace of one requirement or decision to its phases, plans, commits and files.',
  input: { subject: text('Its ref in view.subjects') },
  positional: ['subject'],
  served: true,
  run: (input, project) => traceView(project, input.subject),
});
