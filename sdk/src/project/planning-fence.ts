import { basename, join, relative, resolve, sep } from 'node:path';
import { GsdError } from '../errors.ts';
import { isInside, realPath } from './disk.ts';
import { PLANNING, RUNTIME_DIR } from './layout.ts';
import type { Project } from './project.ts';

/** Which kind of file a place in `.planning/` holds, of the two that are never shown as they are. */
function guardedAs(planning: string, path: string): string | undefined {
  const parts = relative(planning, path).toLowerCase().split(sep);
  if (parts.includes(basename(RUNTIME_DIR))) return 'runtime';
  return parts.at(-1)?.startsWith('config.json') ? 'config' : undefined;
}

/**
 * Fails unless `path`, whose real location is `real`, is a planning file. Nor may a link pass off the config or what
 * is under `.runtime/` as a document. `.planning` itself may be a link to another folder in the project.
 */
export function checkPlanningOnly(project: Project, path: string, real: string): void {
  const written = join(project.root, PLANNING);
  const planning = project.once('real planning folder', () => realPath(written));
  const named = resolve(project.root, path);
  if (planning === project.root || !isInside(planning, real))
    throw new GsdError('path_outside_project', `${path} leads outside ${PLANNING}/, so it is not read here.`);
  const guarded = named !== real && guardedAs(planning, real);
  if (guarded && guarded !== guardedAs(written, named))
    throw new GsdError('path_refused', `${path} is a link to a private ${guarded} file, so it is not read here.`);
}
