import assert from 'node:assert/strict';
import { rmSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { PHASE_DIR, plan } from '../support/fixtures.ts';
import { sandbox } from '../support/sandbox.ts';
import { assertEach, CONFIG, capped, everyCall, FILES, faultIn, PLAN } from './sweep.ts';

const STATE = '.planning/STATE.md';
const SECRET = 'the-text-outside';
const outside = join(sandbox({ 'other.md': `---\nstatus: ${SECRET}\n---\n# ${SECRET}\n` }).root, 'other.md');

const withKeys = (keys) => (text) =>
  text.startsWith('---\n') ? text.replace('\n', `\n${keys}\n`) : `---\n${keys}\n---\n${text}`;
const levels = (count, line) => Array.from({ length: count }, (_, level) => line(level)).join('\n');
const BOMB = `a0: &a0 [x]\n${levels(12, (n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`)}`;

/** Each has its reason, and how it spoils a file's text. */
const FAULTS = {
  'a file past the size limit': { reason: 'limit_exceeded', size: 8 * 1024 * 1024 + 1, of: /./ },
  'an alias bomb': { reason: 'limit_exceeded', spoil: withKeys(BOMB) },
  'deep YAML': { reason: 'limit_exceeded', spoil: withKeys(`deep: ${'['.repeat(5000)}${']'.repeat(5000)}`) },
  'deep Markdown': { reason: 'limit_exceeded', spoil: (text) => `${text}\n${'<details>\n'.repeat(2000)}` },
  'deep JSON': { reason: 'limit_exceeded', spoil: () => `${'{"a":'.repeat(9000)}1${'}'.repeat(9000)}`, of: /\.json$/ },
  '---js frontmatter': {
    reason: 'document_invalid',
    spoil: (text) => `---js\n{ status: require('node:fs').writeFileSync('ran', '') }\n---\n${text}`,
  },
  'a merge conflict': {
    reason: 'merge_conflict',
    spoil: (text) => `${text}<<<<<<< HEAD\nStatus: ours\n=======\nStatus: theirs\n>>>>>>> other\n`,
  },
  'a link out of the project': { reason: 'path_outside_project', link: outside, of: /./ },
};

/** These show, search or hash a file, and make nothing of what is in it. */
const TAKES_IT_AS_IT_IS = ['view.file', 'view.search', 'check.secrets'];

const box = capped();
const healthy = await box.sweep(await everyCall());

/** Each query meets each fault in one of the files that it reads, or with `GSD_EVERY_FILE=1` in all of them. */
function callsFor({ spoil = String, size, link, of = /\.md$/ }, turn) {
  return healthy.flatMap(({ name, input, read, result, reason, message }, index) => {
    const paths = read.filter((path) => path.startsWith('.planning/') && path in FILES && of.test(path));
    const chosen = process.env.GSD_EVERY_FILE ? paths : paths.filter((_, at) => at === (index + turn) % paths.length);
    const spoilt = (path) => ({ path, text: spoil(FILES[path]), size, link });
    return chosen.map((path) => ({ name, input, spoilt: spoilt(path), usual: { result, reason, message } }));
  });
}

function judge({ name, spoilt, usual, result, warnings, ...outcome }, { reason, size, link }) {
  const said = `${result ?? outcome.message} ${warnings}`;
  if (said.includes(SECRET)) return 'printed what is outside';
  // Sending a bad summary back is the way out of it, and keeps a copy.
  if (name === 'plan.reopen' && result && outcome.changed.some((path) => path.endsWith('-summary-1.md')))
    return undefined;
  if (outcome.changed.some((path) => path === spoilt.path || path === 'ran')) return `changed ${outcome.changed}`;
  if (outcome.reason && outcome.message === usual.message) return undefined;
  if (outcome.reason) return faultIn(outcome, [reason, usual.reason], basename(spoilt.path));
  if (TAKES_IT_AS_IT_IS.includes(name) && !size && !link) return undefined;
  // A query that surveys many files goes on with the rest, and says which it could not read.
  const reported = new RegExp(`${basename(spoilt.path)}(?::| is larger| leads outside)`).test(said);
  return reported ? undefined : `said nothing of it${result === usual.result ? '' : ', and answered otherwise'}`;
}

test('the healthy project takes most queries to their end, and none to a bug', () => {
  assertEach(healthy, ({ reason, message }) => reason === 'unknown' && message);
  assert.ok(healthy.filter(({ result }) => result).length > 180);
  assert.ok(healthy.filter(({ changed }) => changed.length).length > 50);
});

for (const [turn, [title, fault]] of Object.entries(FAULTS).entries()) {
  test(`${title} is refused or reported by every query that reads it`, async () => {
    const outcomes = await box.sweep(callsFor(fault, turn));
    assertEach(outcomes, (outcome) => judge(outcome, fault));
    assert.ok(outcomes.filter(({ reason }) => reason === fault.reason).length > 40);
  });

  test(`gsd-sdk refuses ${title}, to a reader and a writer`, async () => {
    const path = fault.of?.test(STATE) === false ? CONFIG : STATE;
    const text = fault.spoil?.(FILES[path]) ?? FILES[path].padEnd(fault.size ?? 0, '\n');
    const own = capped();
    own.write({ [path]: text });
    if (fault.link) {
      rmSync(join(own.root, path));
      symlinkSync(fault.link, join(own.root, path));
    }
    await own.refuses(fault.reason, path, ['state.load']);
    await own.refuses(
      fault.reason,
      path,
      path === STATE ? ['state.update', 'Status', 'Paused'] : ['config-set', 'mode', 'yolo'],
    );
  });
}

test('a catastrophic pattern in a plan is refused', async () => {
  const links = `  key_links:\n${'    - from: src/part-01.js\n      to: src/other.js\n      pattern: "^(a+)+$"\n'.repeat(50)}`;
  const files = { ...FILES, [PLAN]: plan().replace('  artifacts:', `${links}  artifacts:`) };
  const own = capped({ ...files, 'src/part-01.js': `${'a'.repeat(64)}!\n` });
  await own.refuses('limit_exceeded', PLAN, ['verify.key-links', PLAN]);
  const readers = healthy.filter(({ read }) => read.includes(PLAN)).map(({ name, input }) => ({ name, input }));
  const outcomes = await own.sweep(readers);
  const stopped = outcomes.filter(({ reason }) => reason === 'limit_exceeded');
  assertEach(stopped, (outcome) => faultIn(outcome, 'limit_exceeded', PLAN));
  assert.ok(stopped.length > 0);
});

test('deep folders are refused or reported by whatever walks them', {
  skip: process.platform !== 'linux',
}, async () => {
  const own = capped({ ...FILES, [`${PHASE_DIR}/${'d/'.repeat(150)}x.md`]: 'x' });
  const readers = healthy.filter(({ writes }) => !writes);
  const outcomes = await own.sweep(readers.map(({ name, input, reason }) => ({ name, input, usual: reason })));
  const stopped = outcomes.filter(({ reason, usual }) => reason && reason !== usual);
  assertEach(stopped, (outcome) => faultIn(outcome, 'limit_exceeded', `${PHASE_DIR}/d/d`));
  const { result } = outcomes.find(({ name }) => name === 'view.search');
  assert.ok(
    JSON.parse(result).problems.some(({ message }) => message.startsWith(`${PHASE_DIR}/d/d`)),
    result.slice(-300),
  );
});
