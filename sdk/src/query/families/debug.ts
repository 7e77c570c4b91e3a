import { asData } from '../../documents/safe-text.ts';
import { formatTable } from '../../documents/tables.ts';
import { bundleFacts, modelOf } from '../../engine/bundles.ts';
import { commitAfterWrite } from '../../engine/commit.ts';
import {
  closeSession,
  createSession,
  knowledgePath,
  loadSession,
  noteInSession,
  OPEN_STATUSES,
  requireSession,
  type StoredSession,
  sessionPaths,
} from '../../engine/debug-sessions.ts';
import { listed, reportPage } from '../../engine/listing.ts';
import { slugify } from '../../engine/slug.ts';
import { GsdError } from '../../errors.ts';
import { loadConfig } from '../../project/config.ts';
import type { Project } from '../../project/project.ts';
import { Scan } from '../../project/scan.ts';
import { change } from '../../project/transaction.ts';
import { defineQuery } from '../define.ts';
import { list, oneOf, optional, page, text, toggle } from '../input.ts';

const slug = text("The session's slug or path");

const words = (about: string) => optional(text(about));

function render(session: StoredSession): string {
  const lines = Object.entries({
    Reported: session.trigger,
    Hypothesis: session.hypothesis,
    'Next action': session.nextAction,
    'Root cause': session.rootCause,
    Fix: session.fix,
    Verification: session.verification,
    Files: session.files.join(', '),
  }).flatMap(([label, value]) => (value ? [`${label}: ${listed(value, 600)}`] : []));
  const counts = `evidence: ${session.evidence.length}, causes ruled out: ${session.eliminated.length}`;
  return asData([`${session.path}: ${listed(session.status, 40)} (${counts})`, ...lines].join('\n'));
}

/** What the command and the debugger need in order to take a session on. */
const describe = (project: Project, session: StoredSession) => ({
  slug: session.slug,
  session_path: session.path,
  status: listed(session.status, 40),
  archived: session.archived,
  diagnose_only: session.diagnoseOnly,
  evidence_count: session.evidence.length,
  eliminated_count: session.eliminated.length,
  rendered: render(session),
  knowledge_path: project.existing(knowledgePath(project)) ?? null,
  debugger_model: modelOf(project, 'debugger'),
  manager_model: modelOf(project, 'debug-session-manager'),
  tdd_mode: loadConfig(project).get('workflow.tdd_mode'),
  ...bundleFacts(project, undefined, ['debug', 'debugger', 'debug-session-manager']),
});

export const start = defineQuery({
  name: 'debug.start',
  summary: 'Opens a debug session in debug/, with the symptoms as they were reported and secrets redacted.',
  input: {
    text: text("The fault, in the user's words"),
    slug: words('A few words to name the session by; the start of the text by default'),
    expected: words('What should happen'),
    actual: words('What happens'),
    errors: words('The exact error output'),
    reproduction: words('How to make it happen'),
    started: words('When it began, and what changed then'),
    diagnose: toggle('Find the cause, and make no fix'),
  },
  positional: ['text'],
  writes: true,
  async run({ text: trigger, slug: name, diagnose = false, ...symptoms }, project) {
    const wanted = await slugify(name ?? trigger, 40);
    return change(project, (tx) => describe(tx, createSession(tx, wanted, { trigger, diagnose, symptoms })));
  },
  raw: (result) => result.slug,
});

export const status = defineQuery({
  name: 'debug.status',
  summary: "A debug session's status, hypothesis, next action and findings, and the models for going on with it.",
  input: { slug },
  positional: ['slug'],
  run: (input, project) => describe(project, requireSession(project, input.slug)),
  raw: (result) => result.rendered,
});

export const listSessions = defineQuery({
  name: 'debug.list',
  summary: 'The open debug sessions, most recently updated first. `--raw` prints them as a table, in pages.',
  input: { page: page() },
  run(_input, project) {
    const scan = new Scan(project);
    const sessions = sessionPaths(project, 'debug')
      .flatMap((path) => scan.attempt(() => [loadSession(project, path)]))
      .filter((session) => !/^(?:resolved|abandoned)/.test(session.status))
      .map((session) => ({
        slug: listed(session.slug),
        path: session.path,
        status: listed(session.status, 40),
        updated: listed(session.updated ?? '', 40),
        trigger: listed(session.trigger, 120),
      }))
      .sort((a, b) => Number(a.updated < b.updated) - Number(a.updated > b.updated));
    return { sessions, count: sessions.length, scan_errors: scan.errors };
  },
  raw({ sessions, scan_errors }, input) {
    const rows = sessions.map((each) => [each.slug, each.status, each.updated.slice(0, 10), each.trigger]);
    const table = rows.length
      ? formatTable(['Slug', 'Status', 'Updated', 'Reported'], rows)
      : 'No open debug sessions.';
    return reportPage([table, ...scan_errors].join('\n'), input.page);
  },
});

export const note = defineQuery({
  name: 'debug.note',
  summary:
    'Adds evidence or a ruled-out cause to a debug session, and sets its focus, findings or status. A status that the file does not support is refused.',
  input: {
    slug,
    checked: words('Evidence: what was run or read'),
    found: words('What it showed'),
    means: words('What follows from it'),
    eliminated: words('A hypothesis that is ruled out'),
    because: words('The observation that rules it out'),
    hypothesis: words('The cause now suspected'),
    test: words('The experiment that could refute it'),
    expecting: words('What that shows if the hypothesis is true, and if it is false'),
    next: words('The very next action'),
    reproduction: words('The shortest known way to make the fault happen'),
    cause: words('The root cause'),
    fix: words('The change that was made, or that is needed'),
    verification: words('How the fix was shown to work'),
    files: optional(list('The files that the fix changes')),
    status: optional(oneOf(OPEN_STATUSES, "The session's new status")),
  },
  positional: ['slug'],
  writes: true,
  run({ slug: typed, ...given }, project) {
    if (Object.values(given).every((value) => value === undefined))
      throw new GsdError('sdk_missing_arg', 'There is nothing to note. See gsd-sdk query debug.note --help.');
    const session = change(project, (tx) => noteInSession(tx, typed, given));
    return {
      session_path: session.path,
      status: session.status,
      evidence_count: session.evidence.length,
      eliminated_count: session.eliminated.length,
    };
  },
  raw: (result) => `${result.status} (evidence: ${result.evidence_count}, ruled out: ${result.eliminated_count})`,
});

export const close = defineQuery({
  name: 'debug.close',
  summary: 'Moves a debug session to debug/resolved/, adds its cause and fix to the knowledge base, and commits both.',
  input: { slug, abandon: words('Close it unsolved, for this reason') },
  positional: ['slug'],
  writes: true,
  async run(input, project) {
    const session = requireSession(project, input.slug);
    if (session.archived) return { session_path: session.path, closed: false, committed: false };
    const path = change(project, (tx) => closeSession(tx, requireSession(tx, input.slug), input.abandon));
    const paths = [session.path, path, ...(input.abandon ? [] : [knowledgePath(project)])];
    const commit = await commitAfterWrite(project, `docs: close debug session ${session.slug}`, paths);
    return { session_path: path, closed: true, ...commit };
  },
  raw: (result) => result.session_path,
});
