import { jobsIn } from '../engine/execution/job.ts';
import { stepAfterPlans } from '../engine/execution/phase-outcome.ts';
import { requirePhase } from '../engine/phases.ts';
import { impliedPhase, QUALITY_COMMANDS } from '../engine/quality/commands.ts';
import { quickFolders, readQuickTask } from '../engine/quick/task.ts';
import { modifiedAt } from '../engine/routing/freshness.ts';
import { nextAction } from '../engine/routing/next-action.ts';
import { phaseArtifacts } from '../project/phase-folders.ts';
import type { Project } from '../project/project.ts';
import { check } from '../query/families/roadmapping.ts';
import { type Gate, gateOf, omitted } from './gates.ts';
import type { Session } from './session.ts';
import { checkOf, executedGate } from './steps/executor.ts';
import { planGates } from './steps/plan.ts';

// How to tell that a single command has done its work.

export interface CommandCheck {
  phase?: string;
  gates(session: Session): Promise<Gate[]>;
}

const BEFORE_PLANNING = ['discuss-phase', 'spec-phase', 'research-phase', 'plan-phase'];

/** The file that each of these leaves in its phase's folder. */
const ARTIFACTS: Record<string, string> = {
  'discuss-phase': 'CONTEXT',
  'spec-phase': 'SPEC',
  'research-phase': 'RESEARCH',
  'verify-work': 'UAT',
  'extract-learnings': 'LEARNINGS',
  review: 'REVIEWS',
};

export const unchecked = (what: string): CommandCheck => ({
  gates: async () => [omitted('artifact', `${what} has no set artifact, so nothing was checked`)],
});

export async function roadmapGates(session: Session): Promise<Gate[]> {
  const project = session.project();
  const own = ['REQUIREMENTS.md', 'ROADMAP.md', 'STATE.md'].map((name) => project.scoped(name));
  const missing = [project.shared('PROJECT.md'), ...own].filter((path) => !project.exists(path));
  const files = gateOf(
    'artifact',
    missing.map((path) => `${path} was not written.`),
  );
  return missing.length ? [files] : [files, gateOf('roadmap', (await session.query(check, {})).problems)];
}

async function executionGates(session: Session, ref: string, isPartial: boolean): Promise<Gate[]> {
  const project = session.project();
  const phase = requirePhase(project, ref);
  const jobs = jobsIn(project, phase.folder?.path, phase).filter(({ hasSummary }) => hasSummary || !isPartial);
  if (!jobs.length) return [gateOf('artifact', [`No plan of phase ${ref} has run.`])];
  const gates: Gate[] = [];
  for (const { path } of jobs) gates.push(executedGate(await checkOf(session, path)));
  if (isPartial || gates.some(({ verdict }) => verdict === 'failed')) return gates;
  const next = stepAfterPlans(project, phase);
  const isMet = next === 'complete' || next === 'accept';
  return [...gates, gateOf('verification', [!isMet && `Phase ${ref} has no verification that it meets its goal.`])];
}

function artifactGates(before: Project, ref: string, kind: string, mustBeNew: boolean): CommandCheck['gates'] {
  const latest = (project: Project): number => {
    const paths = phaseArtifacts(project, requirePhase(project, ref).folder?.path, kind);
    return Math.max(0, ...paths.map((path) => modifiedAt(project, path)));
  };
  const earlier = mustBeNew ? latest(before) : 0;
  return async (session) => [
    gateOf('artifact', [latest(session.project()) <= earlier && `Phase ${ref}'s ${kind}.md was not written.`]),
  ];
}

function quickGates(before: Project): CommandCheck['gates'] {
  const finished = (project: Project): number =>
    quickFolders(project).filter((folder) => readQuickTask(project, folder).jobs.some(({ hasSummary }) => hasSummary))
      .length;
  const earlier = finished(before);
  return async (session) => [
    gateOf('artifact', [finished(session.project()) === earlier && 'No quick task has a new summary.']),
  ];
}

/** The first argument, else a number that is not a flag's own value. */
const typedPhase = (args: string): string | undefined =>
  /^[^\s-]\S*/.exec(args)?.[0] ?? /(?<!--wave|--max-cycles)[ =](\d[\w.-]*)(?=\s|$)/.exec(args)?.[1];

/** Made before the command runs, since that moves the router and overwrites reports. */
export function checkFor(project: Project, name: string, args: string): CommandCheck {
  if (name === 'new-project' || name === 'new-milestone') return { gates: roadmapGates };
  if (name === 'quick' && !/^(?:list|status)\b/.test(args)) return { gates: quickGates(project) };
  const quality = Object.entries(QUALITY_COMMANDS).find(([command, { report }]) => command === name && report)?.[1];
  const kind = quality?.report ?? (Object.hasOwn(ARTIFACTS, name) ? ARTIFACTS[name] : undefined);
  if (!kind && name !== 'plan-phase' && name !== 'execute-phase') return unchecked(`The command ${name}`);

  const like = quality ?? (BEFORE_PLANNING.includes(name) ? { agents: [], beforePlanning: true } : undefined);
  const ref = typedPhase(args) ?? (like ? impliedPhase(project, like) : nextAction(project).phase)?.id.text;
  if (!ref) return unchecked(`With no phase, ${name}`);
  const phase = requirePhase(project, ref).id.text;
  const mayKeep = kind === 'CONTEXT' || /--(?:view|fix)\b/.test(args);
  if (kind) return { phase, gates: artifactGates(project, ref, kind, !mayKeep) };
  if (name === 'execute-phase')
    return { phase, gates: (session) => executionGates(session, ref, args.includes('--wave')) };
  if (args.includes('--research-phase')) return { phase, gates: artifactGates(project, ref, 'RESEARCH', false) };
  return { phase, gates: (session) => planGates(session, { number: phase, ref }) };
}
