import { spawn } from 'node:child_process';
import { errorCode, GsdError } from '../errors.ts';
import { kindOf } from './disk.ts';
import type { Host } from './host.ts';

export interface GitResult {
  code: number;
  stdout: string;
  stderr: string;
}

/** A repository to run git in. A `Project` is one. */
export interface GitPlace {
  root: string;
  host: Host;
}

const BUSY = /^(?:fatal|error): .*(?:\.lock': File exists|cannot lock ref .* but expected)/m;
const BUSY_RETRIES = 40;

/** We read git's messages, spell out each pathspec's kind, and want a mere look to take no lock. */
const FIXED_ENV = {
  GIT_TERMINAL_PROMPT: '0',
  LANGUAGE: 'en',
  GIT_OPTIONAL_LOCKS: '0',
  GIT_LITERAL_PATHSPECS: undefined,
  GIT_GLOB_PATHSPECS: undefined,
  GIT_NOGLOB_PATHSPECS: undefined,
  GIT_ICASE_PATHSPECS: undefined,
};

export const withEnv = ({ root, host }: GitPlace, env: Host['env']): GitPlace => ({
  root,
  host: { ...host, env: { ...host.env, ...env } },
});

/** Another checkout. Inside a hook, git's variables would otherwise point every call back at the first one. */
export const placeAt = ({ host }: GitPlace, root: string): GitPlace =>
  withEnv({ root, host }, { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined });

/** Runs git with no shell, so an argument is never interpreted. While another git holds the index, it waits. */
export async function tryGit({ root, host }: GitPlace, args: readonly string[], input?: string): Promise<GitResult> {
  if (kindOf(root) !== 'directory')
    throw new GsdError('file_not_found', `${root} is not a folder, so git cannot run there.`);
  const env = { ...host.env, ...FIXED_ENV };
  for (let attempt = 0; ; attempt++) {
    const result = await new Promise<GitResult>((resolve, reject) => {
      const child = spawn('git', args, {
        cwd: root,
        env,
        stdio: [input ? 'pipe' : 'ignore', 'pipe', 'pipe'],
        windowsHide: true,
      });
      // git may exit before it reads its input; its exit code then says why.
      child.stdin?.on('error', () => undefined).end(input);
      const output = { stdout: '', stderr: '' };
      for (const name of ['stdout', 'stderr'] as const) {
        child[name]?.setEncoding('utf8').on('data', (chunk: string) => {
          output[name] += chunk;
        });
      }
      child.on('error', (error) => {
        if (errorCode(error) === 'ENOENT')
          resolve({ code: 127, stdout: '', stderr: 'git is not installed, or not on PATH' });
        else reject(error);
      });
      child.on('close', (code) => resolve({ code: code ?? 1, ...output }));
    });
    if (result.code === 0 || !BUSY.test(result.stderr) || attempt >= BUSY_RETRIES) return result;
    await new Promise((resume) => setTimeout(resume, 30 + Math.random() * 200));
  }
}

export function gitFailure(command: string, { stdout, stderr }: GitResult): GsdError {
  const output = (stderr.trim() || stdout.trim()).slice(-2000) || 'it gave no reason; a hook may have refused.';
  const sandboxed = /read-only file system|operation not permitted/i.test(output);
  const advice = sandboxed
    ? ' A sandbox is keeping .git read-only: run the call outside it, or install with --allow-sdk.'
    : /no space left|out of diskspace|(?:couldn't|unable to) write/i.test(output)
      ? '. Check that the disk has room, and try again.'
      : '';
  return new GsdError('git_failed', `git ${command} failed: ${output}${advice}`);
}

/** Runs git and returns its output. A non-zero exit is an error. */
export async function git(place: GitPlace, args: readonly string[], input?: string): Promise<string> {
  const result = await tryGit(place, args, input);
  if (result.code !== 0) throw gitFailure(args[0] ?? '', result);
  return result.stdout;
}

/** The one line that git prints. */
export const gitLine = async (place: GitPlace, args: readonly string[], input?: string): Promise<string> =>
  (await git(place, args, input)).replace(/\r?\n$/, '');

/** For a question that git answers by exiting 1: undefined for that "no", and an error for any other failure. */
export async function askGit(place: GitPlace, args: readonly string[]): Promise<string | undefined> {
  const result = await tryGit(place, args);
  if (result.code > 1) throw gitFailure(args[0] ?? '', result);
  return result.code === 0 ? result.stdout.trim() : undefined;
}

/** False when there is no repository here, or no git. A repository that git refuses to open is an error. */
export async function isRepository(place: GitPlace): Promise<boolean> {
  const result = await tryGit(place, ['rev-parse', '--is-inside-work-tree']);
  if (result.code === 0) return result.stdout.trim() === 'true';
  if (result.code === 127 || /not a git repository/i.test(result.stderr)) return false;
  throw gitFailure('rev-parse', result);
}

/** The items of `-z` output. */
export const splitNul = (output: string): string[] => output.split('\0').filter(Boolean);

/** A pathspec that means exactly this path, whatever characters it has. */
export const literalPath = (path: string): string => `:(literal)${path}`;

/** With these flags a command takes its paths from `pathInput`, so that their number has no limit. */
export const PATHS_FROM_INPUT = ['--pathspec-from-file=-', '--pathspec-file-nul'];

export const pathInput = (paths: readonly string[]): string => paths.map(literalPath).join('\0');
