import { claimRunner } from '../engine/ledger/runner-lock.ts';
import { phasesInRange, type Range } from '../engine/routing/range.ts';
import { withTypedCommands } from '../engine/typed-command.ts';
import { GsdError } from '../errors.ts';
import { isRepository } from '../project/git.ts';
import type { Project } from '../project/project.ts';
import { auto } from './auto.ts';
import { Crew } from './crew.ts';
import { Halt } from './halt.ts';
import { openRuntime } from './launch/open.ts';
import type { Runtime, RuntimeId } from './launch/runtime.ts';
import { type Attendant, type Closing, type RunResult, Session } from './session.ts';
import type { RunSettings } from './settings.ts';
import { type Command, commandIn, initProject, runOne } from './single.ts';
import { unfinishedTasks } from './unfinished.ts';

export type Work = { verb: 'run'; request: string } | { verb: 'init'; idea: string } | { verb: 'auto'; range: Range };

/** A run that has passed every check that can be made before it starts. */
export interface Order {
  project: Project;
  work: Work;
  command: Command | undefined;
  runtime: Runtime;
  settings: RunSettings;
}

async function requireGround(project: Project, work: Work): Promise<void> {
  const roadmap = project.scoped('ROADMAP.md');
  if (work.verb === 'init' && project.exists(roadmap) && project.exists(project.scoped('STATE.md')))
    throw new GsdError('already_exists', `${project.root} already has a project. gsd-sdk auto goes on with it.`);
  if (work.verb !== 'auto') return;
  if (!project.hasPlanning)
    throw new GsdError('summary_no_planning', `${project.root} has no project. Start one with gsd-sdk init.`);
  phasesInRange(project, work.range);
  if (!(await isRepository(project)))
    throw new GsdError(
      'git_failed',
      `${project.root} is in no git repository, and each task is a commit. Run git init.`,
    );
}

/** Refuses what cannot work, before anything is written or spent. */
export async function placeOrder(
  project: Project,
  work: Work,
  id: RuntimeId | undefined,
  settings: RunSettings,
): Promise<Order> {
  const { permissions, maxCostUsd } = settings;
  if (work.verb !== 'run' && permissions === 'restricted')
    throw new GsdError('usage', `${work.verb} has to write files, which --permissions restricted forbids.`);
  await requireGround(project, work);
  const command = work.verb === 'run' ? commandIn(project, work.request) : undefined;
  const runtime = openRuntime(project, { id, permissions });
  if (maxCostUsd !== undefined && !runtime.reportsCost)
    throw new GsdError('usage', `${runtime.id} reports no cost, so --max-budget cannot be kept. Use --max-tokens.`);
  if (work.verb !== 'run' || command) runtime.install();
  return { project, work, command, runtime, settings };
}

function requestOf(work: Work): string {
  if (work.verb !== 'auto') return work.verb === 'run' ? work.request : work.idea;
  const { phase: only, from, to } = work.range;
  return Object.entries({ only, from, to })
    .flatMap(([flag, value]) => (value ? [`--${flag} ${value}`] : []))
    .join(' ');
}

async function doWork(crew: Crew, { work, command }: Order): Promise<Closing> {
  if (work.verb === 'run') return runOne(crew, work.request, command);
  if (work.verb === 'init') return initProject(crew, work.idea);
  for (const [name, left] of unfinishedTasks(crew.session.origin)) crew.session.unfinished.set(name, left);
  return auto(crew, work.range);
}

/** Adds the remarks to how the work ended, and spells its next command for the runtime. */
async function finishWork(crew: Crew, order: Order): Promise<Closing> {
  const worded = ({ message, next }: Closing): Closing => ({
    message: [message, ...new Set(crew.remarks)].join('\n'),
    next: next && withTypedCommands({ ...order.project.host, assets: order.runtime.install().assets }, next),
  });
  try {
    return worded(await doWork(crew, order));
  } catch (error) {
    if (!(error instanceof Halt)) throw error;
    const { message, next } = worded(error);
    throw new Halt(error.outcome, message, next);
  }
}

/** `onSession` gets the session before any work starts, so that it can be stopped. */
export async function carryOutOrder(
  order: Order,
  attendant: Attendant,
  onSession: (session: Session) => void,
): Promise<RunResult> {
  const { project, work, runtime, settings } = order;
  const release = project.hasPlanning || work.verb === 'init' ? claimRunner(project) : undefined;
  try {
    const session = new Session(project, settings, attendant);
    onSession(session);
    const about = { verb: work.verb, request: requestOf(work), runtime: runtime.id };
    return await session.conduct(about, () => finishWork(new Crew(session, runtime), order));
  } finally {
    release?.();
  }
}
