import { inline, isPlaceholder } from '../../documents/sections.ts';
import { addStateDecision, decisionBullet } from '../../documents/state.ts';
import { addBlocker, addMetric } from '../../documents/state-entries.ts';
import { recordSession } from '../../engine/state-fields.ts';
import { noteRoadmapChange, ROADMAP_ACTIONS, resolveBlockers } from '../../engine/state-notes.ts';
import { editState } from '../../engine/state-summary.ts';
import { GsdError } from '../../errors.ts';
import { requireState } from '../../project/planning-files.ts';
import type { Project } from '../../project/project.ts';
import { textArgument } from '../../project/text-argument.ts';
import { change } from '../../project/transaction.ts';
import { defineQuery } from '../define.ts';
import { anyText, oneOf, optional, text, toggle } from '../input.ts';

const withoutWord = (phase: string): string => inline(phase).replace(/^phase\s+/i, '');

/** Adds an entry to STATE.md. `created` says whether the entry's section had to be made. */
function addEntry(project: Project, patch: (text: string) => string): { changed: boolean; created: boolean } {
  return change(project, (tx) => {
    const sections = (): number => requireState(tx).markdown.headings.length;
    const before = sections();
    return { changed: editState(tx, patch), created: sections() > before };
  });
}

export const decision = defineQuery({
  name: 'state.add-decision',
  summary: "Adds a decision to STATE.md's list or table of decisions.",
  input: {
    summary: optional(text('What was decided')),
    summaryFile: optional(text('A file in the project that holds the summary')),
    phase: optional(anyText('The phase to file it under; ? by default')),
    rationale: optional(anyText('Why')),
    rationaleFile: optional(text('A file in the project that holds the rationale')),
  },
  positional: ['...summary'],
  writes: true,
  run(input, project) {
    const summary = textArgument(project, 'summary', input.summary, input.summaryFile);
    const rationale = input.rationaleFile
      ? textArgument(project, 'rationale', input.rationale, input.rationaleFile)
      : input.rationale?.trim();
    const phase = withoutWord(input.phase ?? '') || '?';
    const { changed, created } = addEntry(project, (old) => addStateDecision(old, phase, summary, rationale));
    return { added: changed, decision: `- ${decisionBullet(phase, summary, rationale)}`, created };
  },
  raw: ({ added }) => added,
});

export const blocker = defineQuery({
  name: 'state.add-blocker',
  summary: 'Adds a blocker to STATE.md.',
  input: {
    text: optional(text('What is in the way')),
    textFile: optional(text('A file in the project that holds the text')),
  },
  positional: ['...text'],
  writes: true,
  run(input, project) {
    const entry = inline(textArgument(project, 'text', input.text, input.textFile));
    if (!entry || isPlaceholder(entry))
      throw new GsdError(
        'usage',
        `"${entry}" is what an empty list says. To clear a blocker, use state.resolve-blocker.`,
      );
    const { changed, created } = addEntry(project, (old) => addBlocker(old, entry));
    return { added: changed, blocker: entry, created };
  },
  raw: ({ added }) => added,
});

export const resolve = defineQuery({
  name: 'state.resolve-blocker',
  summary: 'Deletes every blocker that contains a text, and lists them in removed. It fails if there is none.',
  input: { text: text("Part of the blocker's text, in any letter case") },
  positional: ['...text'],
  writes: true,
  run: (input, project) => ({
    resolved: true,
    blocker: input.text,
    removed: change(project, (tx) => resolveBlockers(tx, input.text)),
  }),
  raw: ({ resolved }) => resolved,
});

const counted = (typed: string | undefined, unit: string): string =>
  `${inline(typed ?? '').replace(/\s*(?:task|file)s?$/i, '') || '-'} ${unit}`;

export const metric = defineQuery({
  name: 'state.record-metric',
  summary: 'Adds a row for a finished plan under Performance Metrics in STATE.md, unless the same row is there.',
  input: {
    phase: text("The phase's number"),
    plan: text("The plan's number"),
    duration: text('How long it took, such as 12min'),
    tasks: optional(anyText('How many tasks it had')),
    files: optional(anyText('How many files it changed')),
  },
  positional: ['phase', 'plan', 'duration', 'tasks', 'files'],
  writes: true,
  run({ phase, plan, duration, tasks, files }, project) {
    const cells = [
      `Phase ${withoutWord(phase)} P${inline(plan)}`,
      inline(duration),
      counted(tasks, 'tasks'),
      counted(files, 'files'),
    ];
    return { recorded: true, ...addEntry(project, (old) => addMetric(old, cells)), phase, plan, duration };
  },
  raw: ({ recorded }) => recorded,
});

export const session = defineQuery({
  name: 'state.record-session',
  summary: 'Records in STATE.md when and where the session stopped, and what to open on resuming.',
  input: {
    at: optional(anyText('When, as an ISO date or time; now if empty')),
    stoppedAt: optional(anyText('Where the work stopped; unchanged by default')),
    resumeFile: optional(anyText('The file to resume from; None by default')),
  },
  positional: ['at', 'stoppedAt', 'resumeFile'],
  writes: true,
  run(input, project) {
    const at = input.at?.trim() || project.host.now().toISOString();
    if (!/^\d{4}-\d\d-\d\d/.test(at))
      throw new GsdError(
        'usage',
        `state.record-session: "${at}" is not a date. Say where you stopped with --stopped-at.`,
      );
    const values = { at, stoppedAt: input.stoppedAt?.trim(), resumeFile: input.resumeFile?.trim() || 'None' };
    return { recorded: true, updated: change(project, (tx) => recordSession(tx, values)) };
  },
  raw: ({ recorded }) => recorded,
});

export const evolution = defineQuery({
  name: 'state.add-roadmap-evolution',
  summary: 'Notes a change to the roadmap under Roadmap Evolution in STATE.md, unless the same note is there.',
  input: {
    phase: text("The phase's number"),
    action: oneOf(ROADMAP_ACTIONS, 'What happened to it'),
    note: optional(anyText('Its name, or why')),
    after: optional(text('The phase that it now follows')),
    urgent: toggle('Mark the note (URGENT)'),
  },
  positional: ['phase', 'action', '...note'],
  writes: true,
  run(input, project) {
    const result = change(project, (tx) => noteRoadmapChange(tx, { ...input, phase: withoutWord(input.phase) }));
    return { ...result, reason: result.added ? undefined : ('duplicate' as const) };
  },
  raw: ({ added }) => added,
});
