import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { rootOf } from '../sdk/src/project/runtime-places.ts';
import type { Manifest } from './changes/manifest.ts';
import { RUNTIMES } from './runtimes/index.ts';
import type { Machine } from './runtimes/runtime.ts';
import type { Target } from './target.ts';

// A runtime that ranks another's project skills above its own global commands would get the other's version.

/** Whether a local install has to keep its commands out of `skills/`. Once moved they stay, or a team's would flap. */
export function avoidsSkills({ runtime, scope }: Target, previous: Manifest | undefined, machine: Machine): boolean {
  const rivals = scope === 'local' ? RUNTIMES.filter(({ outrankedBy }) => outrankedBy === runtime.id) : [];
  const hasMoved = (): boolean => Object.keys(previous?.files ?? {}).some((path) => path.startsWith('commands/'));
  return rivals.some(({ places }) => existsSync(rootOf(places, machine)) || hasMoved());
}

/** For a global install that skills in this project would hide. */
export function outrankedNotes({ runtime, scope }: Target, { cwd, home }: Machine): string[] {
  const rival = scope === 'global' && cwd !== home && RUNTIMES.find(({ id }) => id === runtime.outrankedBy);
  if (!rival || !existsSync(join(cwd, rival.localRoot, 'skills/gsd-help'))) return [];
  return [
    `In this project, ${runtime.name} would use ${rival.name}'s commands. Run the installer again with --${rival.id} --local, which moves those out of its way.`,
  ];
}
