import { posix } from 'node:path';
import { readUat, type UatTest } from '../documents/uat.ts';
import { readVerification } from '../documents/verification.ts';
import { type PhaseFolder, phaseArtifacts } from '../project/phase-folders.ts';
import type { Scan } from '../project/scan.ts';
import { listed } from './listing.ts';

export interface ManualCheck {
  test: number;
  name: string;
  expected?: string;
  result: string;
  /** What stands in its way. */
  category: string;
  reason?: string;
  blocked_by?: string;
  /** A verification's `reason`, under the name that the report gives it. */
  why_human?: string;
}

export interface CheckFile {
  phase: string;
  /** The folder's name. */
  phase_dir: string;
  archived?: string;
  file: string;
  file_path: string;
  type: 'uat' | 'verification';
  status: string;
  items: ManualCheck[];
}

const OBSTACLES: [category: string, words: RegExp][] = [
  ['server_blocked', /\bserver\b|\bnot running\b/],
  ['device_needed', /\b(?:device|physical|simulator|emulator|hardware)\b/],
  ['build_needed', /\bbuild\b/],
  ['third_party', /\bthird[\W_]party\b/],
];

function categoryOf({ result, blockedBy, reason }: UatTest): string {
  if (result !== 'blocked' && result !== 'skipped') return result;
  const why = (blockedBy ?? reason ?? '').toLowerCase().replaceAll('_', ' ');
  return OBSTACLES.find(([, words]) => words.test(why))?.[0] ?? (result === 'blocked' ? result : 'skipped_unresolved');
}

const brief = (text: string | undefined): string | undefined => text && listed(text, 400);

function fromUat(text: string): Pick<CheckFile, 'status' | 'items'> {
  const { status, tests } = readUat(text);
  const items = tests
    .filter(({ result }) => result !== 'pass' && result !== 'issue')
    .map((test) => ({
      test: test.number,
      name: listed(test.name),
      expected: brief(test.expected),
      result: test.result,
      category: categoryOf(test),
      reason: brief(test.result === 'unknown' ? test.written : test.reason),
      blocked_by: brief(test.blockedBy),
    }));
  return { status: listed(status ?? 'unknown'), items };
}

function fromVerification(text: string): Pick<CheckFile, 'status' | 'items'> {
  const { status, humanChecks } = readVerification(text);
  if (status !== 'human_needed') return { status: status ?? 'unknown', items: [] };
  // A report that asks for a person is outstanding even if it lists nothing that can be read.
  const checks = humanChecks.length
    ? humanChecks
    : [{ name: 'See the report', expected: undefined, whyHuman: undefined }];
  const items = checks.map(({ name, expected, whyHuman }, index) => ({
    test: index + 1,
    name: listed(name),
    expected: brief(expected),
    result: status,
    category: 'human_uat',
    reason: brief(whyHuman),
    why_human: brief(whyHuman),
  }));
  return { status, items };
}

/** The checks that still wait for a person, file by file. A test that found an issue has been run, so it is not one. */
export function manualChecks(scan: Scan, folders: readonly PhaseFolder[]): CheckFile[] {
  const readers = [
    ['uat', fromUat],
    ['verification', fromVerification],
  ] as const;
  return folders.flatMap(({ id, name, path: folder, archived }) =>
    readers.flatMap(([type, read]) =>
      scan
        .attempt(() => phaseArtifacts(scan.project, folder, type.toUpperCase()))
        .flatMap((path) => {
          const place = {
            phase: id.text,
            phase_dir: name,
            archived,
            file: posix.basename(path),
            file_path: path,
            type,
          };
          return scan.read(path, (text) => [{ ...place, ...read(text) }]).filter(({ items }) => items.length);
        }),
    ),
  );
}
