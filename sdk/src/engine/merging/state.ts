import { setFrontmatter } from '../../documents/frontmatter.ts';
import { eachVersion, type Versions } from '../../documents/merging/alignment.ts';
import { agreed, datesIn } from '../../documents/merging/values.ts';
import { comparePhases, parsePhaseId, samePhase } from '../../documents/phase-id.ts';
import { statedPercent, withPercentage } from '../../documents/progress-bar.ts';
import { State, setStateFields } from '../../documents/state.ts';
import { readMetrics } from '../../documents/state-entries.ts';
import { withPercent } from '../progress.ts';
import { READY_FOR_VERIFICATION } from '../state-phase.ts';

// STATE.md says where work stands and what happened last. Every step rewrites both, so two branches always differ there.

/** Fields of the body, and the frontmatter keys that mirror them. */
interface Group {
  fields: string[];
  keys: string[];
}

const POSITION: Group = {
  fields: 'Phase,Current Phase,Current Phase Name,Plan,Current Plan,Total Plans in Phase,Status,Current Focus'.split(
    ',',
  ),
  keys: ['current_phase', 'current_phase_name', 'current_plan', 'status'],
};

const LATEST: Group = {
  fields: ['Last Activity', 'Last Activity Description', 'Last Session', 'Last Date', 'Stopped At', 'Resume File'],
  keys: ['last_updated', 'last_activity', 'last_activity_desc', 'stopped_at'],
};

type Values = Record<string, string | undefined>;

/** What the merge will say, where both sides said something else. */
interface Settled {
  fields: Values;
  keys: Values;
  progress: Record<string, number>;
}

function fromWinner(states: Versions<State>, winner: State, { fields, keys }: Group): Omit<Settled, 'progress'> {
  const pick = (names: string[], read: (state: State, name: string) => string | undefined): Values =>
    Object.fromEntries(
      names.map((name) => {
        // To empty or delete a value is a change like any other.
        const value = agreed(eachVersion(states, (state) => read(state, name) ?? '')) ?? read(winner, name);
        return [name, value || undefined];
      }),
    );
  return {
    fields: pick(fields, (state, name) => state.value(name)),
    keys: pick(keys, (state, name) => state.frontmatter.text(name)),
  };
}

const timeOf = (state: State): string =>
  [state.frontmatter.text('last_updated'), state.value('Last Session'), state.position.lastActivity]
    .map((text) => datesIn(text ?? ''))
    .sort()
    .at(-1) ?? '';

/** Above zero if `a` is in a later phase than `b`. */
const phaseLead = ({ position: a }: State, { position: b }: State): number =>
  a.phase && b.phase ? comparePhases(a.phase, b.phase) : 0;

/** The phase of each plan that the metrics record as finished, by the plan's label. */
function finishedPlans({ markdown }: State): Map<string, string> {
  return new Map(
    readMetrics(markdown).flatMap((row) => {
      const label = /^\|\s*(Phase \S+ P\S+)/.exec(markdown.slice(row))?.[1];
      return label && row.phase ? [[label, row.phase]] : [];
    }),
  );
}

/** The phases of the plans that `side` finished, and `others` do not know of. */
function finishedOnlyBy(side: State, ...others: State[]): string[] {
  const known = others.map(finishedPlans);
  return [...finishedPlans(side)].flatMap(([label, phase]) => (known.some((plans) => plans.has(label)) ? [] : [phase]));
}

/** Moves the leader's place in its phase past the plans that the other side finished there. Says if that ends it. */
function advance({ fields, keys }: Settled, { position }: State, extra: string[]): boolean {
  const { phase, planNumber, totalPlans } = position;
  const here = extra.flatMap((text) => parsePhaseId(text) ?? []).filter((id) => phase && samePhase(id, phase)).length;
  if (!here || !planNumber || !totalPlans) return false;
  const number = String(Math.min(totalPlans, planNumber + here));
  for (const name of ['Plan', 'Current Plan']) fields[name] = fields[name]?.replace(/^\d+(?![\d-])/, number);
  keys.current_plan &&= number;
  if (planNumber + here <= totalPlans) return false;
  for (const name of ['Phase', 'Current Phase']) fields[name] = fields[name]?.replace(/ — EXECUTING$/, '');
  fields.Status = READY_FOR_VERIFICATION;
  keys.status = 'verifying';
  return true;
}

/** Counts are never added up, since each side may also have caught up on the same stale ones. */
function countsOf(states: Versions<State>, leader: State, plans: number, phases: number): Settled['progress'] {
  const stored = (state: State, key: string): number => Number(state.frontmatter.text('progress', key));
  const merged = (key: string): number => {
    const counts = eachVersion(states, (state) => stored(state, key));
    return agreed(counts) ?? Math.max(counts.ours, counts.theirs);
  };
  const done = (key: string, more: number): number =>
    Math.min(
      merged(`total_${key}`),
      Math.max(merged(`completed_${key}`), more && stored(leader, `completed_${key}`) + more),
    );
  const counts = {
    total_phases: merged('total_phases'),
    completed_phases: done('phases', phases),
    total_plans: merged('total_plans'),
    completed_plans: done('plans', plans),
  };
  const isWhole = !Object.values(counts).some(Number.isNaN);
  const all = isWhole ? withPercent(counts) : { ...counts, percent: merged('percent') };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => !Number.isNaN(value)));
}

function barOf(states: Versions<State>, percent: number | undefined): string | undefined {
  const bars = eachVersion(states, (state) => state.value('Progress'));
  const { ours, theirs } = bars;
  if (!ours || !theirs) return undefined;
  const bar = agreed(bars) ?? ((statedPercent(theirs) ?? 0) > (statedPercent(ours) ?? 0) ? theirs : ours);
  return percent === undefined ? bar : withPercentage(bar, percent, /^[ -~]*$/.test(bar));
}

function written(state: State, { fields, keys, progress }: Settled): string {
  const values: [[string, ...string[]], string | number | undefined][] = [
    ...Object.entries(keys).map(([key, value]): (typeof values)[number] => [[key], value]),
    ...Object.entries(progress).map(([key, value]): (typeof values)[number] => [['progress', key], value]),
  ];
  const { frontmatter, markdown } = state;
  return values.reduce(
    (text, [key, value]) =>
      value === undefined || frontmatter.get(...key) === undefined || frontmatter.text(...key) === String(value)
        ? text
        : setFrontmatter(text, key, value),
    setStateFields(markdown.text, fields).text,
  );
}

/** Gives all three versions the position of the side that has come further, and the last activity of the later one. */
export function settleState(versions: Versions): Versions {
  const states = eachVersion(versions, (text) => new State(text));
  const { base, ours, theirs } = states;
  const later = timeOf(theirs) > timeOf(ours) ? theirs : ours;
  const ahead = phaseLead(ours, theirs) || (ours.position.planNumber ?? 0) - (theirs.position.planNumber ?? 0);
  const leader = ahead ? (ahead > 0 ? ours : theirs) : later;
  // What the other side says of a phase that the leader has left does not hold for the new one.
  const hasLeft = [base, leader === ours ? theirs : ours].every((other) => phaseLead(leader, other) > 0);
  const position = fromWinner(hasLeft ? eachVersion(states, () => leader) : states, leader, POSITION);
  const latest = fromWinner(states, later, LATEST);
  const settled: Settled = {
    fields: { ...position.fields, ...latest.fields },
    keys: { ...position.keys, ...latest.keys },
    progress: {},
  };

  const extra = finishedOnlyBy(leader === ours ? theirs : ours, leader, base);
  const isOver = advance(settled, leader, extra);
  const counts = eachVersion(states, ({ frontmatter }) => JSON.stringify(frontmatter.get('progress')));
  const bothCounted = counts.ours !== counts.base && counts.theirs !== counts.base;
  if (bothCounted) settled.progress = countsOf(states, leader, extra.length, Number(isOver));
  // A bar may measure something of the user's own, so it follows the counts only where the merge moves them.
  settled.fields.Progress = barOf(states, extra.length ? settled.progress.percent : undefined);
  const total = agreed(eachVersion(states, (state) => state.position.totalPhases));
  if (total) settled.fields.Phase = settled.fields.Phase?.replace(/^(\S+ of )\d+/, `$1${total}`);
  return eachVersion(states, (state) => written(state, settled));
}
