import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertEach, canMount, capped, everyCall, faultIn } from './sweep.ts';

const skip = !canMount() && 'it needs a mount namespace';
const box = capped();
const calls = skip ? [] : await everyCall();
const readers = calls.filter(({ writes }) => !writes);

/** The writers that succeed on a healthy disk, with what they change there. */
const writers = (await box.sweep(calls.filter(({ writes }) => writes)))
  .filter(({ result }) => result)
  .map(({ name, input, writes, changed }) => ({ name, input, writes, usual: changed }));

/** What may be made on the way and holds nothing of the user's: the machine's own folder, a snapshot, an unused branch. */
const ON_THE_WAY =
  /\.runtime(?:\/\.gitignore|\/plans.*)?$|^\.git\/(?:refs\/(?:heads\/)?gsd|refs\/heads\/workspace$|worktrees$)|^\.gsd(?:\/worktrees(?:\/\.gitignore)?)?$/;
const kept = (changed) => changed.filter((path) => !ON_THE_WAY.test(path));

function judge({ writes, usual, ...outcome }) {
  if (!writes) return ['io_failed', 'unknown'].includes(outcome.reason) && outcome.message;
  // If only its commit fails, a summary that was sent back has already moved to where it is kept.
  const hasMoved = outcome.reason === 'git_failed' && outcome.changed.some((path) => path.endsWith('-summary-1.md'));
  const changed = kept(outcome.changed).filter((path) => !(hasMoved && path.endsWith('SUMMARY.md')));
  const named = outcome.reason === 'git_failed' ? 'git' : box.outer;
  if (outcome.reason) return faultIn({ ...outcome, changed }, ['io_failed', 'git_failed'], named);
  const isWhole = changed.length === kept(usual).length;
  const isReported = /saved but not committed|No space left|Read-only file system/i.test(
    `${outcome.result} ${outcome.warnings}`,
  );
  return isWhole || isReported ? undefined : `claimed success, having changed only ${changed}`;
}

test('on a read-only disk every reader answers, and every writer refuses', { skip }, async () => {
  const outcomes = await box.sweep([...readers, ...writers], 'read-only');
  assertEach(outcomes, judge);
  assert.ok(outcomes.filter(({ reason }) => reason === 'io_failed').length > 50);
  await box.refuses('io_failed', '.planning', ['state.update', 'Status', 'Paused'], 'read-only');
});

test('on a full disk a writer makes all of its change or none', { skip }, async () => {
  // A change runs out of room at a different step for each number of free blocks.
  const room = ({ usual }) => (usual.length > 1 ? [0, 3, 6, 10] : usual.length ? [0, 2] : []);
  const tries = writers.flatMap((call) => room(call).map((blocksLeft) => ({ ...call, blocksLeft })));
  const outcomes = await box.sweep(tries, 'small');
  assertEach(outcomes, judge);
  assert.ok(outcomes.filter(({ reason }) => reason === 'io_failed').length > 100);
});
