import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { toGsdError } from '../../errors.ts';
import type { Host } from '../../project/host.ts';

/** A browser that has not read the file by now never will. */
const KEPT_MS = 60_000;

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/**
 * Any user can read a process's arguments. So the browser is given a file that only we can read, which sends it on to
 * the address. Returns how to remove that file.
 */
export function openBrowser(host: Host, address: string): () => void {
  const giveUp = (why: string): void => host.warn(`No browser was opened (${why}). Open the address yourself.`);
  try {
    const folder = mkdtempSync(join(tmpdir(), 'gsd-server-'));
    const remove = (): void => rmSync(folder, { recursive: true, force: true });
    setTimeout(remove, KEPT_MS).unref();
    const file = join(folder, 'open.html');
    const page = `<!doctype html><meta http-equiv="refresh" content="0;url=${address}"><a href="${address}">Open the dashboard</a>\n`;
    writeFileSync(file, page, { mode: 0o600 });
    const [program = 'xdg-open', ...args] = OPENERS[process.platform] ?? [];
    spawn(program, [...args, file], { env: host.env, stdio: 'ignore', detached: true })
      .on('error', () => giveUp(`${program} could not be started`))
      .on('exit', (code) => code && giveUp(`${program} failed`))
      .unref();
    return remove;
  } catch (error) {
    giveUp(toGsdError(error).message);
    return () => undefined;
  }
}
