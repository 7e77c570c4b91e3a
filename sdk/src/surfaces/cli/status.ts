import pc from 'picocolors';
import { barCells } from '../../documents/progress-bar.ts';
import { clip, oneLine } from '../../documents/safe-text.ts';
import { spendText } from '../../engine/ledger/wording.ts';
import { counted } from '../../engine/routing/step.ts';
import { type Overview, overviewOf } from '../../engine/views/overview.ts';
import type { Host } from '../../project/host.ts';
import { findProject, inWorkstream } from '../../project/open.ts';
import { wrap } from './text-width.ts';
import { verbInput } from './verb-input.ts';
import type { VerbCall } from './verbs.ts';

type Tone = 'bold' | 'dim' | 'cyan' | 'green' | 'yellow' | 'red';

/** Its text is as the files have it. `render` makes it harmless, and only then adds colour. */
interface Line {
  text: string;
  tone?: Tone;
}

type Section = [label: string, lines: Line[]];

const LABEL_WIDTH = 10;
/** In a terminal narrower than this, a label gets a line of its own. */
const NARROW = 50;
const BAR_WIDTH = 20;
const LISTED = 3;
const MAX_CHARACTERS = 240;

const line = (text: string | null | undefined, tone?: Tone): Line[] => (text ? [{ text, tone }] : []);

function firstFew(items: readonly string[], tone?: Tone): Line[] {
  const rest = items.length - LISTED;
  return [
    ...items.slice(0, LISTED).flatMap((item) => line(`- ${item}`, tone)),
    ...(rest > 0 ? line(`and ${rest} more`, 'dim') : []),
  ];
}

function progressLines({ progress }: Overview, room: number): Line[] {
  if (!progress?.total_phases) return [];
  const { percent, completed_phases, total_phases, completed_plans, total_plans } = progress;
  const bar = barCells(percent, Math.max(1, Math.min(BAR_WIDTH, room - '[] 100%'.length)));
  const plans = total_plans ? `, ${completed_plans} of ${counted(total_plans, 'plan')} run` : '';
  return [
    ...line(`${bar} ${percent}%`, 'green'),
    ...line(`${completed_phases} of ${counted(total_phases, 'phase')} done${plans}`),
  ];
}

function doctorLines({ doctor }: Overview): Line[] {
  if (!doctor) return [];
  const { status, counts, findings } = doctor;
  if (status === 'healthy') return line('healthy', 'green');
  const tally = `${status}: ${counted(counts.error, 'error')}, ${counted(counts.warning, 'warning')}`;
  const serious = findings.filter(({ severity }) => severity !== 'info').map(({ message }) => message);
  return [...line(tally, status === 'broken' ? 'red' : 'yellow'), ...firstFew(serious)];
}

function sectionsOf(overview: Overview, room: number): Section[] {
  const { position, next, blockers, threads, todos, cost, problems, workstream, workstreams } = overview;
  const { milestone, phase, paused_at, last_activity } = position ?? {};
  const nextSection: Section = [
    'Next',
    [...line(next?.line, 'cyan'), ...line(next?.reason, next?.action === 'blocked' ? 'red' : 'dim')],
  ];
  if (!overview.has_planning) return [nextSection];
  const open = [threads?.length && counted(threads.length, 'thread'), todos?.length && counted(todos.length, 'todo')];
  return [
    [
      'Stream',
      workstream ? line(workstream) : workstreams.length ? line(`Choose one with --ws: ${workstreams.join(', ')}`) : [],
    ],
    ['Milestone', line(milestone && `${milestone.version} ${milestone.name}`)],
    ['Progress', progressLines(overview, room)],
    ['Phase', line(phase && `${phase.number} ${phase.name} · ${phase.standing}`)],
    ['Paused', line(paused_at, 'yellow')],
    ['Last', line(last_activity, 'dim')],
    ['Blockers', firstFew(blockers?.map(({ text }) => text.replaceAll('**', '')) ?? [], 'yellow')],
    ['Doctor', doctorLines(overview)],
    ['Open', line(open.filter(Boolean).join(', '))],
    ['Runs', cost?.total.units ? line(spendText(cost.total)) : []],
    ['Not read', firstFew([...new Set(problems.map(({ message }) => message))], 'red')],
    nextSection,
  ];
}

function render(overview: Overview, width: number, inColour: boolean): string {
  const colours = pc.createColors(inColour);
  const indent = width < NARROW ? 2 : LABEL_WIDTH + 1;
  const fitted = ({ text, tone }: Line, room: number): string[] =>
    wrap(clip(oneLine(text), MAX_CHARACTERS), room).map((part) => (tone ? colours[tone](part) : part));
  const sections = sectionsOf(overview, width - indent).flatMap(([label, lines]) => {
    const [first, ...rest] = lines.flatMap((each) => fitted(each, width - indent));
    if (first === undefined) return [];
    const gap = width < NARROW ? `\n${' '.repeat(indent)}` : ' '.repeat(indent - label.length);
    return [colours.bold(label) + gap + first, ...rest.map((text) => ' '.repeat(indent) + text)];
  });
  return `${[...fitted({ text: overview.project, tone: 'bold' }, width), '', ...sections].join('\n')}\n`;
}

/** NO_COLOR wins over FORCE_COLOR, and either over what stdout is. */
function wantsColour({ NO_COLOR, FORCE_COLOR, TERM }: Host['env'], isTerminal: boolean): boolean {
  if (NO_COLOR) return false;
  return FORCE_COLOR ? !['0', 'false'].includes(FORCE_COLOR) : isTerminal && TERM !== 'dumb';
}

/** `gsd-sdk status`. */
export async function showStatus(call: VerbCall): Promise<number> {
  const summary = 'Prints where the project stands. For all of it, as JSON: gsd-sdk query view.overview';
  if (!verbInput(call, { name: 'status', summary, input: {} })) return 0;
  const warnings = new Set<string>();
  const host = { ...call.host, warn: (message: string) => void warnings.add(message) };
  const overview = await overviewOf(inWorkstream(findProject(host), call.flags.workstream));
  const columns = call.columns?.();
  const width = Math.max(LABEL_WIDTH + 2, Number(host.env.COLUMNS) || columns || Infinity);
  for (const warning of warnings) call.host.warn(warning);
  call.stdout(render(overview, width, wantsColour(host.env, columns !== undefined)));
  return 0;
}
