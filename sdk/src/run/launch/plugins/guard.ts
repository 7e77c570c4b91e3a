import { lstatSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import type { Json } from '../../../documents/json.ts';
import { isInside, kindOf, realPath } from '../../../project/disk.ts';
import { textAt } from '../events.ts';
import type { Limits } from '../limits.ts';
import { type PlainCommand, plainCommands } from '../plain-shell.ts';

// The profiles, for the runtimes that have no rules to express them but let us see each tool call first.

/** What a tool call would do. */
export type Action =
  | { does: 'read' }
  /** Starts an agent whose calls are judged too, or runs a query. */
  | { does: 'delegate' }
  | { does: 'edit'; paths: string[] }
  | { does: 'run'; lines: string[]; folder?: string };

/** By tool. One that is not listed is refused. */
export type ToolTable = Record<string, (input: Json | undefined) => Action>;

export const reads = (): Action => ({ does: 'read' });
export const delegates = (): Action => ({ does: 'delegate' });

export const runs = (input: Json | undefined): Action => ({
  does: 'run',
  lines: [textAt(input, 'command')],
  folder: textAt(input, 'workdir'),
});

export const editsAt =
  (key: string) =>
  (input: Json | undefined): Action => ({ does: 'edit', paths: [textAt(input, key)] });

/** For a tool that takes a text in the `apply_patch` format. */
export const patchesAt =
  (key: string) =>
  (input: Json | undefined): Action => {
    const headers = (typeof input === 'string' ? input : textAt(input, key)).matchAll(
      /^[ \t]*\*\*\* (?:\w+ File|Move to):(.*)$/gm,
    );
    return { does: 'edit', paths: [...headers].map(([, path = '']) => path.trim()) };
  };

/** A write would follow it to a place that cannot be checked. */
const hasBrokenLink = (path: string): boolean =>
  !kindOf(path) && (lstatSync(path, { throwIfNoEntry: false }) !== undefined || hasBrokenLink(dirname(path)));

/** Some tools expand a leading `~`, drop a leading `@`, or take a URL, so such a path may lead anywhere. */
function isInProject(path: string, from: string, { root }: Limits): boolean {
  if (!path || /^[~@]|^file:|\0/.test(path.trim())) return false;
  try {
    const real = realPath(resolve(from, path));
    return (
      isInside(root, real) && !hasBrokenLink(real) && !relative(root, real).toLowerCase().split(sep).includes('.git')
    );
  } catch {
    // Cline would take a hook that throws for one with no objection.
    return false;
  }
}

function isListed({ words }: PlainCommand, { commands }: Limits): boolean {
  const own = [...words];
  while (/^CI=|^timeout$/.test(own[0] ?? '')) own.splice(0, own[0] === 'timeout' ? 2 : 1);
  if (own[0] === 'git' && own[own[1] === '-C' ? 3 : 1] === 'push') return false;
  return commands.some((allowed) => {
    const start = plainCommands(allowed)?.[0]?.words;
    return start && [words, own].some((each) => start.every((word, index) => word === each[index]));
  });
}

function lineFault(line: string, cwd: string, limits: Limits): string | undefined {
  const commands = plainCommands(line);
  if (!commands)
    return limits.commands.includes(line.trim())
      ? undefined
      : 'it takes only literal commands, with no variable, substitution or redirection';
  let folder = cwd;
  for (const command of commands) {
    const [program, target = ''] = command.words;
    if (!isListed(command, limits)) return `\`${command.text}\` is not among its build, test and commit commands`;
    if (program !== 'cd') continue;
    if (target.startsWith('-') || !isInProject(target, folder, limits)) return 'it runs commands only in the project';
    folder = resolve(folder, target);
  }
  return undefined;
}

function fault(action: Action | undefined, cwd: string, limits: Limits): string | undefined {
  if (action?.does === 'read') return undefined;
  if (limits.permissions === 'restricted') return 'it allows only reading';
  if (!action) return 'it does not include this tool';
  if (action.does === 'delegate') return undefined;
  if (action.does === 'edit')
    return action.paths.length && action.paths.every((path) => isInProject(path, cwd, limits))
      ? undefined
      : 'it allows edits only in the project, and not in .git';
  if (!isInProject(action.folder || '.', cwd, limits)) return 'it runs commands only in the project';
  const folder = resolve(cwd, action.folder ?? '.');
  if (!action.lines.length) return 'it takes each command as one string';
  return action.lines.map((line) => lineFault(line, folder, limits)).find(Boolean);
}

export const isGuarded = ({ permissions }: Limits): boolean => permissions === 'restricted' || permissions === 'normal';

/** Opens each refusal. */
export const REFUSED = 'Refused by the permission profile';

/** What to tell the model, or undefined if the call may go ahead. */
export function refusal(
  tools: ToolTable,
  { tool, input, cwd }: { tool: string; input: Json | undefined; cwd: string },
  limits: Limits,
): string | undefined {
  if (!isGuarded(limits)) return undefined;
  const found = fault(Object.hasOwn(tools, tool) ? tools[tool]?.(input) : undefined, cwd, limits);
  return found && `${REFUSED} "${limits.permissions}": ${found}.`;
}
