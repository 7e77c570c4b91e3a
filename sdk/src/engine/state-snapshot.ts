import { statedPercent } from '../documents/progress-bar.ts';
import { asData, clip, oneLine } from '../documents/safe-text.ts';
import { type State, unlessNone } from '../documents/state.ts';
import { readBlockers, readStateDecisions } from '../documents/state-entries.ts';
import { boundedList } from './paging.ts';

export interface StateSnapshot {
  current_phase: string | null;
  current_phase_name: string | null;
  total_phases: number | null;
  current_plan: string | null;
  total_plans_in_phase: number | null;
  /** The frontmatter's word, if there is one. */
  status: string | null;
  /** The body's own words. */
  status_text: string | null;
  progress_percent: number | null;
  last_activity: string | null;
  last_activity_desc: string | null;
  decisions: { phase: string; summary: string; rationale: string }[];
  /** Those not marked as resolved. */
  blockers: string[];
  paused_at: string | null;
  session: { last_date: string | null; stopped_at: string | null; resume_file: string | null };
}

/** What STATE.md says, in either layout. Nothing in it is checked against the disk. */
export function snapshotOf(state: State): StateSnapshot {
  const { position, frontmatter, markdown } = state;
  const activity = state.laterActivity ?? state.activity;
  const stored = (key: string): number | undefined => {
    const value = Number(frontmatter.text('progress', key));
    return Number.isNaN(value) ? undefined : value;
  };
  return {
    current_phase: position.phase?.text ?? null,
    current_phase_name: position.phaseName ?? null,
    total_phases: position.totalPhases ?? stored('total_phases') ?? null,
    current_plan: position.planNumber?.toString() ?? unlessNone(position.plan) ?? null,
    total_plans_in_phase: position.totalPlans ?? null,
    status: frontmatter.text('status') ?? position.status ?? null,
    status_text: position.status ?? null,
    progress_percent: stored('percent') ?? statedPercent(state.value('Progress') ?? '') ?? null,
    last_activity: activity.date ?? position.lastActivity ?? null,
    last_activity_desc: activity.description ?? null,
    decisions: readStateDecisions(markdown).map(({ phase = '?', summary, rationale = '' }) => ({
      phase,
      summary,
      rationale,
    })),
    blockers: readBlockers(markdown).flatMap(({ text, resolved }) => (resolved ? [] : [text])),
    paused_at: position.pausedAt ?? null,
    session: {
      last_date: unlessNone(state.value('Last session', 'Last Date')) ?? null,
      stopped_at: position.stoppedAt ?? null,
      resume_file: unlessNone(state.value('Resume File')) ?? null,
    },
  };
}

/** The snapshot as text for a prompt, under 7,500 characters whatever the file's size. */
export function renderSnapshot(snapshot: StateSnapshot): string {
  const short = (text: string): string => clip(oneLine(text), 240);
  const joined = (separator: string, ...parts: (string | number | null)[]): string =>
    parts.filter((part) => part !== null).join(separator);
  const { session, progress_percent: percent } = snapshot;
  const facts = Object.entries({
    Phase: joined(' — ', snapshot.current_phase, snapshot.current_phase_name),
    Plan: joined(' of ', snapshot.current_plan, snapshot.total_plans_in_phase || null),
    Status: snapshot.status_text,
    Progress: percent === null ? null : `${percent}%`,
    'Last activity': joined(' — ', snapshot.last_activity, snapshot.last_activity_desc),
    'Paused at': snapshot.paused_at,
    'Last session': session.last_date,
    'Stopped at': session.stopped_at,
    'Resume file': session.resume_file,
  }).flatMap(([name, value]) => (value ? [`${name}: ${short(value)}`] : []));
  const decisions = snapshot.decisions.map(({ phase, summary }) =>
    phase === '?' ? summary : `Phase ${phase}: ${summary}`,
  );
  const lists = Object.entries({ Blockers: snapshot.blockers, 'Decisions, newest first': decisions.reverse() }).flatMap(
    ([title, items]) => (items.length ? [`\n${title}:\n${boundedList(items.map(short), 2_300)}`] : []),
  );
  return asData([...facts, ...lists].join('\n'));
}
