import { asData, clip, oneLine } from '../../documents/safe-text.ts';
import { listed, reportPage } from '../../engine/listing.ts';
import { boundedList } from '../../engine/paging.ts';
import { promptFactLines } from '../../engine/prompt-facts.ts';
import { nextAction } from '../../engine/routing/next-action.ts';
import { commandLine, counted } from '../../engine/routing/step.ts';
import { commitAndTell } from '../../engine/saved.ts';
import { sessionBrief } from '../../engine/session/brief.ts';
import { integrityChecks } from '../../engine/session/integrity.ts';
import { endPause, PAUSE_SUBJECT, pauseWork } from '../../engine/session/pause.ts';
import { writeSessionReport } from '../../engine/session/report.ts';
import { withTypedCommands } from '../../engine/typed-command.ts';
import { someOf } from '../../project/git-status.ts';
import { defineQuery } from '../define.ts';
import { anyText, integer, list, optional, page, text } from '../input.ts';

export const brief = defineQuery({
  name: 'session.brief',
  summary:
    'Where the work stands: the position, any handoff in full, what changed since it, plans cut off part way, and the next command.',
  input: { page: page() },
  run: async (input, project) => ({
    rendered:
      reportPage(await sessionBrief(project), input.page) + promptFactLines(project, ['pause-work', 'resume-work']),
  }),
  raw: ({ rendered }) => rendered,
});

export const pause = defineQuery({
  name: 'handoff.write',
  summary:
    'Writes HANDOFF.json and .continue-here.md, notes the stop in STATE.md and commits those. An earlier handoff moves to .planning/.runtime/handoffs/.',
  input: {
    stoppedAt: text('Where the work stopped, in one line'),
    nextAction: text('The first thing to do on return'),
    phase: optional(text('The phase that the work belongs to; the note goes in its folder')),
    plan: optional(text('The plan in hand, by number or id')),
    folder: optional(text('A spike or sketch folder to hold the note')),
    done: optional(list('The steps that are finished')),
    inProgress: optional(anyText('The step that is half done, and how far it got')),
    remaining: optional(list('The steps not yet begun')),
    decisions: optional(list('Each as "CHOICE because REASON"')),
    blockers: optional(list('What stands in the way')),
    needsPerson: optional(list('What only a person can do')),
    context: optional(anyText('Whatever else the next session needs')),
  },
  writes: true,
  async run(input, project) {
    const paused = await pauseWork(project, input);
    const { uncommitted_files: files } = paused;
    const left = files.length
      ? `\nLeft uncommitted, and so only in this checkout: ${listed(someOf(files, 12), 1_000)}`
      : '';
    const saved = await commitAndTell(
      project,
      `${PAUSE_SUBJECT} — ${clip(oneLine(input.stoppedAt), 80)}`,
      paused.files,
      {
        what: `Paused. The handoff is in ${paused.note_path} and ${paused.handoff_path}.${left}`,
        next: 'To go on, in a fresh context: /gsd-resume-work',
      },
    );
    return { ...paused, ...saved };
  },
  raw: ({ rendered }) => rendered,
});

export const clear = defineQuery({
  name: 'handoff.clear',
  summary:
    'Ends a pause: moves the handoff to .planning/.runtime/handoffs/, takes the pause out of STATE.md and commits that.',
  input: { notes: optional(list('Continue-here notes of other work, to clear as well')) },
  positional: ['notes'],
  writes: true,
  async run(input, project) {
    const resumed = endPause(project, input.notes ?? []);
    if (!resumed.files.length) return { ...resumed, committed: false, rendered: 'Nothing is paused.' };
    const route = nextAction(project);
    const saved = await commitAndTell(project, 'docs: resume work', resumed.files, {
      what: resumed.kept_in
        ? `The pause is over. ${counted(resumed.cleared.length, 'handoff file')} moved to ${resumed.kept_in}.`
        : 'The pause is over.',
      next: route.command ? `The roadmap's next step: ${commandLine(route)}` : route.reason,
    });
    return { ...resumed, ...saved };
  },
  raw: ({ rendered }) => rendered,
});

export const report = defineQuery({
  name: 'session.report',
  summary:
    'Writes and commits a report in reports/ on recent work: plans finished, headless runs and their cost, commits, blockers and the next step.',
  input: {
    summary: optional(anyText('An opening paragraph')),
    hours: optional(integer('How far back to look; 24 by default', 1)),
  },
  writes: true,
  async run(input, project) {
    const { text: whole, ...written } = await writeSessionReport(project, input.hours ?? 24, input.summary);
    const what = `${asData(clip(whole, 6_000))}\nThe report is in ${written.path}.`;
    return {
      ...written,
      ...(await commitAndTell(project, 'docs: session report', [written.path], { what, next: '' })),
    };
  },
  raw: ({ rendered }) => rendered,
});

export const integrity = defineQuery({
  name: 'check.integrity',
  summary:
    'Work that was dropped, cut off or recorded wrongly: drift in STATE.md, old handoffs, open checks, uncommitted files and leftover worktrees.',
  input: {},
  async run(_, project) {
    const checks = await integrityChecks(project);
    const failed = checks.filter(({ verdict }) => verdict === 'failed').length;
    const parts = checks.map(({ name, verdict, findings, advice }) =>
      [
        `${name}: ${verdict}`,
        boundedList(
          findings.map((finding) => listed(finding, 280)),
          800,
        ),
        advice,
      ]
        .filter(Boolean)
        .join('\n'),
    );
    const heading = `# Integrity: ${failed} of ${checks.length} checks failed`;
    return {
      verdict: failed ? ('failed' as const) : ('passed' as const),
      checks,
      rendered: withTypedCommands(project.host, asData([heading, ...parts].join('\n\n'))),
    };
  },
  raw: ({ rendered }) => rendered,
});
