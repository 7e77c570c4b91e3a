import { checksum } from '../../documents/checksum.ts';
import { asData, clip } from '../../documents/safe-text.ts';
import { GsdError } from '../../errors.ts';
import { renderTemplate } from '../../project/assets.ts';
import { phaseArtifacts, phaseFiles } from '../../project/phase-folders.ts';
import { loadRoadmap } from '../../project/planning-files.ts';
import type { Project } from '../../project/project.ts';
import { phaseRequirements } from '../phase-requirements.ts';
import { type Phase, phaseLabel } from '../phases.ts';
import { typedCommand } from '../typed-command.ts';

const BACKGROUND_CHARACTERS = 20_000;
const PLAN_CHARACTERS = 400_000;

export interface PlanText {
  path: string;
  text: string;
  hasRun: boolean;
}

export function planTexts(project: Project, { folder }: Phase): PlanText[] {
  if (!folder) return [];
  return phaseFiles(project, folder.path).plans.map(({ file, summary }) => {
    const path = `${folder.path}/${file}`;
    return { path, text: project.mustRead(path).replaceAll('\r\n', '\n'), hasRun: summary !== undefined };
  });
}

export const plansChecksum = (plans: readonly PlanText[]): string => checksum(plans.map(({ text }) => text).join('\0'));

/** The plans, which are never cut: a review of part of one would pass for a review of all. */
export function plansToReview(project: Project, phase: Phase): PlanText[] {
  const plans = planTexts(project, phase);
  const label = phaseLabel(phase);
  if (!plans.length)
    throw new GsdError(
      'file_not_found',
      `Phase ${label} has no plans to review. Run ${typedCommand(project.host, `plan-phase ${label}`)} first.`,
    );
  const size = plans.reduce((sum, { text }) => sum + text.length, 0);
  if (size > PLAN_CHARACTERS)
    throw new GsdError(
      'limit_exceeded',
      `The plans of phase ${label} have ${size} characters, and a review takes ${PLAN_CHARACTERS}. Split the phase.`,
    );
  return plans;
}

function background(title: string, text: string | undefined): string[] {
  const cut = (text?.length ?? 0) > BACKGROUND_CHARACTERS ? ' (only its start)' : '';
  return text?.trim() ? [`## ${title}${cut}\n\n${asData(clip(text, BACKGROUND_CHARACTERS))}`] : [];
}

/** All that a reviewer needs, since it may have no tools and no GSD. `earlier` are the last cycle's high concerns. */
export function critiqueRequest(
  project: Project,
  phase: Phase,
  plans: readonly PlanText[],
  earlier: readonly string[],
): string {
  const requirements = phaseRequirements(project, phase).map(({ id, text }) => `- ${id}: ${text}`);
  const files = [
    project.shared('PROJECT.md'),
    ...['CONTEXT', 'SPEC', 'RESEARCH'].flatMap((kind) => phaseArtifacts(project, phase.folder?.path, kind).slice(0, 1)),
  ];
  const material = [
    ...background('The phase in the roadmap', phase.section && loadRoadmap(project)?.markdown.slice(phase.section)),
    ...background('Its requirements', requirements.join('\n')),
    ...files.flatMap((path) => background(path, project.read(path))),
    ...plans.map(({ path, text, hasRun }) => `## ${path}${hasRun ? ' (already carried out)' : ''}\n\n${asData(text)}`),
    ...background('High concerns of the last review', earlier.map((concern) => `- ${concern}`).join('\n')),
  ];
  return renderTemplate(project.host, 'critique-request', {
    phase: phaseLabel(phase),
    material: material.join('\n\n'),
  });
}
