import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** How long a program has to clean up before it is killed. */
export const GRACE_MS = 3_000;
const POLL_MS = 25;
/** A process that is stuck in the kernel outlasts even SIGKILL. */
const KILL_ROUNDS = 40;

interface Row {
  pid: number;
  parent: number;
  group: number;
  /** Tells a process from a later one with the same id. */
  started: string;
}

function rowFromProc(pid: string): Row[] {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const [state, parent, group, ...rest] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    if (state === 'Z') return [];
    return [{ pid: Number(pid), parent: Number(parent), group: Number(group), started: rest[16] ?? '' }];
  } catch {
    // It ended after it was listed.
    return [];
  }
}

/** The processes in what `ps -o pid=,ppid=,pgid=,stat=,lstart=` prints. */
export const rowsFromPs = (listing: string): Row[] =>
  [...listing.matchAll(/^ *(\d+) +(\d+) +(\d+) +[^Z\s]\S* +(.+)$/gm)].map(([, pid, parent, group, started = '']) => ({
    pid: Number(pid),
    parent: Number(parent),
    group: Number(group),
    started,
  }));

function livingProcesses(): Row[] {
  if (process.platform === 'linux')
    return readdirSync('/proc').flatMap((name) => (Number(name) ? rowFromProc(name) : []));
  const ps = spawnSync('/bin/ps', ['-A', '-o', 'pid=,ppid=,pgid=,stat=,lstart='], { encoding: 'latin1' });
  return rowsFromPs(ps.stdout ?? '').filter(({ pid }) => pid !== ps.pid);
}

/** A process that leads its own group, and all that it starts, in whatever group. */
export class ProcessTree {
  private readonly root: number;
  private members = new Map<number, string>();
  private groups: Set<number>;

  constructor(root: number) {
    this.root = root;
    this.groups = new Set([root]);
  }

  /** Lists the members. Once seen, one stays known after its parent has gone, so a watcher calls this now and then. */
  survey(): number[] {
    if (process.platform === 'win32') return [];
    const rows = livingProcesses();
    const found = new Map<number, Row>();
    const belongs = ({ pid, parent, group, started }: Row): boolean =>
      this.members.get(pid) === started || found.has(parent) || this.groups.has(group);
    for (let size = -1; size < found.size; ) {
      size = found.size;
      for (const row of rows) {
        if (!belongs(row)) continue;
        found.set(row.pid, row);
        if (row.group === row.pid) this.groups.add(row.group);
      }
    }
    const members = [...found.values()];
    this.members = new Map(members.map(({ pid, started }) => [pid, started]));
    // The id of a group that has emptied may be given to a stranger.
    this.groups = new Set(members.map(({ group }) => group).filter((group) => this.groups.has(group)));
    return [...found.keys()];
  }

  /** Asks every member to end, and kills those that have not after `graceMs`. */
  async end(graceMs: number): Promise<void> {
    if (process.platform === 'win32') {
      spawnSync('taskkill', ['/pid', String(this.root), '/t', '/f'], { stdio: 'ignore', windowsHide: true });
      return;
    }
    const deadline = performance.now() + graceMs;
    this.send('SIGTERM');
    while (this.survey().length && performance.now() < deadline) await sleep(POLL_MS);
    for (let round = 0; round < KILL_ROUNDS && this.send('SIGKILL'); round++) await sleep(POLL_MS);
  }

  private send(signal: NodeJS.Signals): number {
    const pids = this.survey();
    for (const pid of pids) {
      try {
        process.kill(pid, signal);
      } catch {
        // It has just ended, or now runs as another user.
      }
    }
    return pids.length;
  }
}

/** Undefined if the program succeeded. */
export const failureOf = (code: number | null, signal: string | null): string | undefined =>
  code === 0 ? undefined : signal ? `died of ${signal}` : `exited with ${code}`;
