import { printable } from '../../documents/safe-text.ts';
import { planningCommits } from '../../engine/views/commits.ts';
import { fileText, fileTree, planningOnly } from '../../engine/views/files.ts';
import { phaseView } from '../../engine/views/phase.ts';
import { roadmapView } from '../../engine/views/roadmap.ts';
import { searchFiles, USUAL_MATCHES } from '../../engine/views/search.ts';
import { defineQuery } from '../define.ts';
import { integer, optional, page, text } from '../input.ts';

// What the dashboard shows. It is for people, so it is not marked as data, nor cut to the size of a prompt's reply.

export const roadmap = defineQuery({
  name: 'view.roadmap',
  summary: 'Every milestone, shipped ones included, with its phases and plans and their status.',
  input: {},
  served: true,
  run: (_, project) => roadmapView(project),
});

export const phase = defineQuery({
  name: 'view.phase',
  summary:
    "A phase's plans, decisions and requirements, with the line that defines each of those and the lines of plans that cover it.",
  input: { phase: text("The phase's number or folder, or its ref in view.roadmap") },
  positional: ['phase'],
  served: true,
  run: (input, project) => phaseView(project, input.phase),
});

export const files = defineQuery({
  name: 'view.files',
  summary: 'The tree of .planning/, without .runtime/.',
  input: {},
  served: true,
  run: (_, project) => fileTree(planningOnly(project)),
});

export const file = defineQuery({
  name: 'view.file',
  summary: 'The text of a file in .planning/. Keys in JSON files are masked.',
  input: { path: text('Its path, with or without .planning/ in front') },
  positional: ['path'],
  served: true,
  run: ({ path }, project) => fileText(planningOnly(project), path),
  raw: (result) => printable(result.text),
});

export const search = defineQuery({
  name: 'view.search',
  summary: 'The lines in .planning/ that hold some text, taken literally and in any letter case.',
  input: {
    text: text('What to find'),
    limit: optional(integer(`The most lines to give; by default, ${USUAL_MATCHES}`, 1)),
  },
  positional: ['...text'],
  served: true,
  run: (input, project) => searchFiles(planningOnly(project), input.text, input.limit),
  raw: ({ matches, truncated }) =>
    printable(
      [...matches.map((match) => `${match.path}:${match.line}: ${match.text}`), ...(truncated ? ['…'] : [])].join('\n'),
    ),
});

export const commits = defineQuery({
  name: 'view.commits',
  summary: 'The commits that changed .planning/, newest first, 50 to a page.',
  input: { page: page() },
  served: true,
  run: (input, project) => planningCommits(project, input.page ?? 1),
  raw: (result) =>
    printable(
      result.commits.map(({ hash, date, subject }) => `${hash.slice(0, 8)} ${date.slice(0, 10)} ${subject}`).join('\n'),
    ),
});
