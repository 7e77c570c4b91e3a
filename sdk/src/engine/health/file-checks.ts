import { Markdown } from '../../documents/markdown.ts';
import { renderTemplate } from '../../project/assets.ts';
import { realPath } from '../../project/disk.ts';
import { today } from '../../project/host.ts';
import { loadRoadmap, loadState } from '../../project/planning-files.ts';
import type { Project } from '../../project/project.ts';
import type { Transaction } from '../../project/transaction.ts';
import { milestonePhases } from '../progress.ts';
import { moveTo } from '../state-drift.ts';
import { movePosition } from '../state-position.ts';
import { type Check, error, type Finding, RUN_REPAIR, warning } from './finding.ts';

const PROJECT_HEADINGS = ['What This Is', 'Core Value', 'Requirements'];

/** Any finding here means that there is no project for the other checks to look at. */
export const projectExists: Check = (project) => {
  if (project.root === realPath(project.host.home))
    return [
      error(
        'E010',
        `${project.root} is the home folder, not a project`,
        "Change to the project's folder, or pass --cwd",
      ),
    ];
  return project.kind(project.base) === 'directory'
    ? []
    : [error('E001', `${project.root} has no ${project.base}/ folder`, 'Run /gsd-new-project')];
};

export const projectDescription: Check = (project) => {
  const path = project.shared('PROJECT.md');
  const text = project.read(path);
  if (text === undefined) return [error('E002', `${path} is missing`, 'Restore it from git, or run /gsd-new-project')];
  const titles = new Markdown(text).headings.map(({ title }) => title.toLowerCase().replaceAll('\xa0', ' '));
  return PROJECT_HEADINGS.filter((wanted) => !titles.some((title) => title.includes(wanted.toLowerCase()))).map(
    (wanted) => warning('W001', `${path} has no "${wanted}" section`, `Add "## ${wanted}"`),
  );
};

export const roadmapExists: Check = (project) =>
  loadRoadmap(project)
    ? []
    : [error('E003', `${project.scoped('ROADMAP.md')} is missing`, 'Restore it from git, or run /gsd-new-milestone')];

function opens(project: Project, path: string): Finding[] {
  project.read(path);
  return [];
}

// Reading a file is what finds a conflict in it. Each has a check of its own, so that all are reported.
export const projectOpens: Check = (project) => opens(project, project.shared('PROJECT.md'));
export const roadmapOpens: Check = (project) => opens(project, project.scoped('ROADMAP.md'));
export const stateOpens: Check = (project) => opens(project, project.scoped('STATE.md'));
export const requirementsOpen: Check = (project) => opens(project, project.scoped('REQUIREMENTS.md'));

function rebuildState(tx: Transaction): void {
  tx.write(tx.scoped('STATE.md'), renderTemplate(tx.host, 'rebuilt-state', { date: today(tx.host) }));
  const phases = milestonePhases(tx);
  const current = phases.find(({ complete }) => !complete) ?? phases.at(-1);
  if (current) movePosition(tx, { ...moveTo(current), totalPhases: phases.length, recount: true });
}

export const stateExists: Check = (project) => {
  if (loadState(project)) return [];
  const path = project.scoped('STATE.md');
  const fix = `Restore it from git to keep its decisions and blockers. Otherwise: ${RUN_REPAIR}`;
  return [error('E004', `${path} is missing`, fix, { action: 'regenerateState', path, apply: rebuildState })];
};
