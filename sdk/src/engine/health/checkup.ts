import { asData, clip, oneLine } from '../../documents/safe-text.ts';
import { toGsdError } from '../../errors.ts';
import { Project } from '../../project/project.ts';
import { change, type Transaction } from '../../project/transaction.ts';
import { boundedList } from '../paging.ts';
import { configExists, configValues, nyquistKey } from './config-checks.ts';
import {
  projectDescription,
  projectExists,
  projectOpens,
  requirementsOpen,
  roadmapExists,
  roadmapOpens,
  stateExists,
  stateOpens,
} from './file-checks.ts';
import { type Check, error, type Finding, withRemedy } from './finding.ts';
import {
  folderNames,
  folderNumbersDiffer,
  foldersHavePhases,
  phaseNumbering,
  phasesHaveFolders,
} from './phase-checks.ts';
import {
  planNumbering,
  plansCanBeOrdered,
  plansHaveSummaries,
  plansHaveWaves,
  researchHasValidation,
  summariesHavePlans,
} from './plan-checks.ts';
import { stateFitsDisk } from './state-checks.ts';

export type FileArea = 'planning' | 'config' | 'state' | 'numbering';
type View = 'health' | 'consistency';

/** Every check of the planning files. The doctor runs them by area; each `validate` query shows those that name it. */
const CHECKS: readonly [Check, FileArea, ...View[]][] = [
  [projectDescription, 'planning', 'health'],
  [roadmapExists, 'planning', 'health', 'consistency'],
  [projectOpens, 'planning'],
  [roadmapOpens, 'planning'],
  [stateOpens, 'planning'],
  [requirementsOpen, 'planning'],
  [stateExists, 'state', 'health'],
  [configExists, 'config', 'health'],
  [configValues, 'config', 'health'],
  [nyquistKey, 'config', 'health'],
  [stateFitsDisk, 'state', 'health'],
  [folderNames, 'planning', 'health'],
  [phasesHaveFolders, 'planning', 'health', 'consistency'],
  [foldersHavePhases, 'planning', 'health', 'consistency'],
  [folderNumbersDiffer, 'planning', 'health', 'consistency'],
  [phaseNumbering, 'numbering', 'consistency'],
  [planNumbering, 'numbering', 'consistency'],
  [summariesHavePlans, 'numbering', 'consistency'],
  [plansHaveWaves, 'numbering', 'consistency'],
  [plansCanBeOrdered, 'planning', 'health', 'consistency'],
  [researchHasValidation, 'planning', 'health'],
  [plansHaveSummaries, 'planning', 'health'],
];

export const checksOf = (group: FileArea | View): Check[] =>
  CHECKS.flatMap(([check, ...groups]) => (groups.includes(group) ? [check] : []));

/** To the doctor, a repair is a remedy like any other. */
function withRepairAsRemedy(project: Project, check: Check, finding: Finding): Finding {
  if (!finding.repair) return finding;
  const isSame = ({ code }: Finding): boolean => code === finding.code;
  return withRemedy(finding, () => void change(project, (tx) => check(tx).find(isSame)?.repair?.apply(tx)));
}

function runChecks(project: Project, checks: readonly Check[]): Finding[] {
  const failures: string[] = [];
  const findings = checks.flatMap((check) => {
    try {
      return check(project).map((finding) => withRepairAsRemedy(project, check, finding));
    } catch (thrown) {
      const failure = toGsdError(thrown);
      if (failure.reason === 'unknown') throw thrown;
      if (failure.reason === 'merge_conflict')
        return [error('conflict_markers', failure.message, 'Resolve it, then check again')];
      failures.push(failure.message);
      return [];
    }
  });
  // A failure that some check has already reported, such as a broken config.json, is not told twice.
  const untold = failures.filter((message) => !findings.some((finding) => finding.message === message));
  return [...findings, ...untold.map((message) => error('E006', message, 'Make the file readable, then check again'))];
}

/** A repair stages its change in the chosen scope, so one in another workstream has to be asked for there. */
function inWorkstream(workstream: string, finding: Finding): Finding {
  const isScoped = finding.repair?.path.includes('/workstreams/');
  return isScoped ? { ...finding, repair: undefined, fix: `${finding.fix} --ws ${workstream}` } : finding;
}

/** Runs the checks. A project that lives wholly in workstreams, with none chosen, has each of them checked. */
export function diagnose(project: Project, checks: readonly Check[]): Finding[] {
  const fatal = projectExists(project);
  if (fatal.length) return fatal;
  const hasOwnFiles =
    project.workstream || ['ROADMAP.md', 'STATE.md'].some((name) => project.exists(project.shared(name)));
  const workstreams = hasOwnFiles ? [] : project.names(project.shared('workstreams'), 'directory');
  const findings = workstreams.length
    ? workstreams.flatMap((workstream) => {
        const scope = new Project(project.host, { root: project.root, base: project.base, workstream });
        return runChecks(scope, checks).map((finding) => inWorkstream(workstream, finding));
      })
    : runChecks(project, checks);
  return [...new Map(findings.map((finding) => [`${finding.code} ${finding.message}`, finding])).values()];
}

export interface Repaired {
  action: string;
  success: true;
  path: string;
}

/** Stages every repair that the checks offer. */
export function repairAll(tx: Transaction, checks: readonly Check[]): Repaired[] {
  return diagnose(tx, checks).flatMap(({ repair }): Repaired[] => {
    repair?.apply(tx);
    return repair ? [{ action: repair.action, success: true, path: repair.path }] : [];
  });
}

/** Findings for a reader. Only the first few of one code are spelled out, so that one kind cannot crowd out the rest. */
export function renderFindings(findings: readonly Pick<Finding, 'code' | 'message' | 'fix'>[]): string {
  const lines = [...new Set(findings.map(({ code }) => code))].flatMap((code) => {
    const own = findings.filter((finding) => finding.code === code);
    const shown = own
      .slice(0, 4)
      .map(({ message, fix }) => clip(oneLine(`${code} ${message.replace(/\.$/, '')}. ${fix}.`), 400));
    return own.length > shown.length ? [...shown, `${code}: ${own.length - shown.length} more like these`] : shown;
  });
  return lines.length ? asData(boundedList(lines, 6_500)) : '';
}
