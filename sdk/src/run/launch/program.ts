import { accessSync, constants, readFileSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { GsdError } from '../../errors.ts';
import { kindOf } from '../../project/disk.ts';
import type { Host } from '../../project/host.ts';

export interface Machine {
  platform: NodeJS.Platform;
  uid: number | undefined;
}

function isRunnable(path: string, { platform }: Machine): boolean {
  try {
    if (platform !== 'win32') accessSync(path, constants.X_OK);
    return kindOf(path) === 'file';
  } catch {
    return false;
  }
}

/** The file that a shell would run for a name. A relative folder is passed over: it would let a project supply one. */
export function onPath(name: string, { env }: Pick<Host, 'env'>, machine: Machine): string | undefined {
  const isWindows = machine.platform === 'win32';
  const folders = isWindows
    ? (Object.entries(env).find(([key]) => key.toUpperCase() === 'PATH')?.[1] ?? '').replaceAll('"', '').split(';')
    : (env.PATH ?? '').split(':');
  return folders
    .filter((folder) => isAbsolute(folder))
    .flatMap((folder) => (isWindows ? ['.exe', '.cmd', '.bat'] : ['']).map((ending) => join(folder, name + ending)))
    .find((path) => isRunnable(path, machine));
}

/** The words that start a program. Only a shell can run a batch file, so what a package manager's one starts is read from it. */
export function startWords(path: string, host: Pick<Host, 'env'>, machine: Machine): string[] {
  if (machine.platform !== 'win32' || path.endsWith('.exe')) return [path];
  const named = [...readFileSync(path, 'utf8').matchAll(/"%(?:dp0%|~dp0)\\?([^"]+)"\s+%\*/g)].at(-1)?.[1];
  const target = named && join(dirname(path), ...named.split('\\'));
  if (!target || kindOf(target) !== 'file')
    throw new GsdError(
      'runtime_unavailable',
      `${path} is a batch file that names no program beside it, and no shell is used to run one. Install the CLI again with npm, or put its .exe first on PATH.`,
    );
  if (/\.exe$/i.test(target)) return [target];
  const node = [join(dirname(path), 'node.exe'), onPath('node', host, machine)].find(
    (each) => each?.endsWith('.exe') && isRunnable(each, machine),
  );
  return [node ?? process.execPath, target];
}
