import { basename, join, relative, resolve, sep } from 'node:path';
import { GsdError } from '../errors.ts';
import { isInside, realPath } from './disk.ts';
import { PLANNING, RUNTIME_DIR } from './layout.ts';
import type { Project } from './project.ts';

/** Each sort of file is shown in its own way, or not at all. */
function sortOf(planning: string, path: string): 'runtime' | 'config' | 'document' | 'other' {
  const parts = relative(planning, path).toLowerCase().split(sep);
  if (parts.includes(basename(RUNTIME_DIR))) return 'runtime';
  if (parts.at(-1)?.startsWith('config.json')) return 'config';
  return parts.at(-1)?.endsWith('.md') ? 'document' : 'other';
}

/**
 * Fails unless `path`, whose real location is `real`, is a planning file. Nor may a link pass off one sort of file as
 * another, such as the config as a plan. `.planning` itself may be a link to another folder in the project.
 */
export function checkPlanningOnly(project: Project, path: string, real: string): void {
  const written = join(project.root, PLANNING);
  const planning = project.once('real planning folder', () => realPath(written));
  const named = resolve(project.root, path);
  if (planning === project.root || !isInside(planning, real))
    throw new GsdError(
      'path_outside_project',
      `${path} leads outside ${PLANNING}/, so it is not read here. Open it in your editor.`,
    );
  if (named !== real && sortOf(planning, real) !== sortOf(written, named))
    throw new GsdError('path_refused', `${path} is a link to another kind of file, so it is not read here.`);
}
