import { type StdioOptions, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatTable } from '../sdk/src/documents/tables.ts';

export interface Case {
  label: string;
  /** Node's arguments. */
  argv: string[];
  cwd: string;
  /** A shell script with its arguments, which is timed in Node's place. */
  launcher?: string[];
  input?: string;
  /** Runs before each round, untimed. */
  prepare?(): void;
  /** Text that the output must hold. If it is empty, so must the output be. */
  expected?: string;
}

const environment = (home: string): Record<string, string> => ({
  HOME: home,
  USERPROFILE: home,
  TMPDIR: home,
  TEMP: home,
});

function timeOnce({ label, argv, cwd, launcher, input, expected, prepare }: Case, home: string): number {
  prepare?.();
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(launcher ? '/bin/sh' : process.execPath, launcher ?? argv, {
    cwd,
    input,
    env: environment(home),
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (status !== 0) throw new Error(`${label} failed: ${stderr}`);
  const time = performance.now() - started;
  if (expected !== undefined && (expected ? !stdout.includes(expected) : stdout))
    throw new Error(`${label} printed ${JSON.stringify(stdout)}`);
  return time;
}

const median = (times: number[]): number => times.toSorted((a, b) => a - b)[times.length >> 1] ?? Number.NaN;

/** Each case's median wall time in milliseconds. Cases take turns, so that a busy moment slows them all alike. */
export function measure(cases: readonly Case[], rounds: number, home: string): number[] {
  for (const each of cases) timeOnce(each, home);
  const times = cases.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, each] of cases.entries()) times[index]?.push(timeOnce(each, home));
  }
  return times.map(median);
}

/** The most memory that one run of a case holds, in megabytes. */
export function peakMemory({ argv, cwd, input, prepare }: Case, home: string): number {
  prepare?.();
  const probe = join(home, 'memory.cjs');
  const report = "() => require('fs').writeSync(3, String(process.resourceUsage().maxRSS))";
  // The tick puts it after the listeners that the program adds as it starts.
  writeFileSync(probe, `process.nextTick(() => process.on('exit', ${report}));`);
  const stdio: StdioOptions = ['pipe', 'ignore', 'ignore', 'pipe'];
  const { output } = spawnSync(process.execPath, ['--require', probe, ...argv], {
    cwd,
    env: environment(home),
    input,
    stdio,
  });
  return Number(String(output[3])) / 1024;
}

/** A table of each case's time and memory, and the ratio of its time to the first one's. */
export function compare(heading: string, cases: readonly Case[], rounds: number, home: string): string {
  const times = measure(cases, rounds, home);
  const rows = cases.map((each, i) => {
    const time = times[i] ?? Number.NaN;
    const ratio = time / (times[0] ?? Number.NaN);
    return [each.label, time.toFixed(1), ratio.toFixed(2), peakMemory(each, home).toFixed(0)];
  });
  return formatTable([heading, 'ms', 'Ratio', 'Peak MB'], rows);
}
