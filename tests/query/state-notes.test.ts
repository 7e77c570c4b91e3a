import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { oneLine } from '../../sdk/src/documents/safe-text.ts';
import { larder, STATE } from '../support/fixtures.ts';
import { spawnQuery } from '../support/processes.ts';
import { changedLines, NOW, project } from '../support/project.ts';
import { OLDER_STATE, planned, STATE_PATH } from '../support/states.ts';

const BODY = STATE.slice(STATE.indexOf('# Project State'));
const withState = (state) => project(larder({ [STATE_PATH]: state }));
const section = async (box, name) => (await box.query('state.get', name))[name];

test('a decision replaces the placeholder, and the next one follows it', async () => {
  const box = withState(BODY);
  assert.deepEqual(
    await box.query('state.add-decision', '--phase', '2', '--summary', 'Cap at $1', '--rationale', 'cheap'),
    {
      added: true,
      created: false,
      decision: '- [Phase 2]: Cap at $1 — cheap',
    },
  );
  await box.query('state.add-decision', 'No accounts');
  assert.deepEqual(changedLines(BODY, box.read(STATE_PATH)), {
    removed: ['None yet.'],
    added: ['- [Phase 2]: Cap at $1 — cheap', '- [Phase ?]: No accounts'],
  });
});

test('in the older layout a decision is a table row', async () => {
  const box = withState(OLDER_STATE);
  box.write({ 'why.txt': 'short\nlinks\n' });
  await box.query('state.add-decision', 'a | b', '--phase', '2', '--rationale-file', 'why.txt');
  assert.deepEqual(changedLines(OLDER_STATE, box.read(STATE_PATH)), {
    removed: [],
    added: ['| 2 | a \\| b | short links |'],
  });
  assert.deepEqual((await box.query('state-snapshot')).decisions[1], {
    phase: '2',
    summary: 'a | b',
    rationale: 'short links',
  });
});

test('text is never taken from a secret or from outside the project', async () => {
  const box = project(larder({ '.env': 'KEY=1' }));
  await box.fails('path_refused', 'state.add-decision', '--summary-file', '.env');
  await box.fails('path_outside_project', 'state.add-blocker', '--text-file', '../x');
  await box.fails('sdk_missing_arg', 'state.add-decision');
  await box.fails('usage', 'state.add-blocker', 'None');
});

test('32 processes adding decisions at once lose none', async () => {
  const box = project(larder());
  box.env.GSD_LOCK_TIMEOUT_MS = '120000';
  const texts = Array.from({ length: 32 }, (_, i) => `Choice ${i}`);
  const runs = await Promise.all(texts.map((text) => spawnQuery(box, 'state.add-decision', text)));
  assert.deepEqual(
    runs.filter(({ code }) => code !== 0),
    [],
  );
  const { decisions } = await box.query('state-snapshot');
  assert.deepEqual(decisions.map(({ summary }) => summary).sort(), texts.sort());
});

test('blockers are added and resolved, and an emptied list says None', async () => {
  const box = withState(BODY);
  await box.query('state.add-blocker', 'No MAIL provider');
  await box.query('state.add-blocker', '--text', 'No logo');
  assert.equal(await section(box, 'Blockers'), '- No MAIL provider\n- No logo');
  assert.deepEqual(await box.query('state.resolve-blocker', '--text', 'mail'), {
    resolved: true,
    blocker: 'mail',
    removed: ['No MAIL provider'],
  });
  await box.fails('not_found', 'state.resolve-blocker', 'mail');
  await box.query('state.resolve-blocker', 'logo');
  assert.deepEqual(changedLines(BODY, box.read(STATE_PATH)), { removed: ['None yet.'], added: ['None'] });
});

test('resolving a blocker takes its wrapped lines, and no decision with the same words', async () => {
  const box = withState('## Decisions\n\n- Use mail\n\n## Blockers\n\n- No provider\n  for mail\n- No logo');
  await box.query('state.resolve-blocker', 'mail');
  assert.equal(box.read(STATE_PATH), '## Decisions\n\n- Use mail\n\n## Blockers\n\n- No logo');
});

test('a new blocker goes above those kept as resolved', async () => {
  const box = withState('## Blockers\n\n**Active:**\n* No logo\n\n**Resolved:**\n- Disk space\n');
  await box.query('state.add-blocker', 'No mail');
  assert.deepEqual((await box.query('state-snapshot')).blockers, ['No logo', 'No mail']);
});

test('a blocker cannot pose as a field, a heading, a fence or a comment', async () => {
  const tail = '\n<!-- a note -->\n\n```\ncode\n```\n';
  const box = withState(BODY + tail);
  for (const text of ['Paused at: the vendor', 'x\n## Session\nStopped at: y', '```js', 'a <!-- b'])
    await box.query('state.add-blocker', text);
  const { blockers, paused_at, session } = await box.query('state-snapshot');
  assert.deepEqual([blockers.length, paused_at, session.stopped_at], [4, null, 'Phase 1 complete']);
});

test('missing sections are created, and nothing else moves', async () => {
  const start = '# State\n\n## Accumulated Context\n\nProse.\n\n---\n\n## Last\n\nThe end.';
  const box = withState(start);
  await box.query('state.add-decision', 'One file');
  await box.query('state.add-blocker', 'No logo');
  await box.query('state.record-metric', '2', '01', '4min');
  await box.query('state.record-session', '', 'lunch');
  assert.equal(
    box.read(STATE_PATH),
    `${start.replace('Prose.', 'Prose.\n\n### Decisions\n\n- [Phase ?]: One file\n\n### Blockers/Concerns\n\n- No logo')}

## Performance Metrics

| Plan | Duration | Tasks | Files |
|---|---|---|---|
| Phase 2 P01 | 4min | - tasks | - files |

## Session Continuity

Last session: ${NOW}
Stopped at: lunch
Resume file: None
`,
  );
});

test('metrics get a table of their own beside the table of phases, and a repeat adds nothing', async () => {
  const byPhase = '| Phase | Plans | Total | Avg/Plan |\n|---|---|---|---|\n| 1 | 1 | 5min | 5min |';
  const box = withState(`## Performance Metrics\n\n${byPhase}\n\n## Decisions\n`);
  await box.query('state.record-metric', '2', '01', '4min', '2', '3');
  const words = [
    'state.record-metric',
    '--phase',
    '2',
    '--plan',
    '02',
    '--duration',
    '6min',
    '--tasks',
    '1',
    '--files',
    '9',
  ];
  assert.deepEqual(await box.query(...words), {
    recorded: true,
    changed: true,
    created: false,
    phase: '2',
    plan: '02',
    duration: '6min',
  });
  assert.equal((await box.query(...words)).changed, false);
  assert.equal(
    await section(box, 'Performance Metrics'),
    `${byPhase}\n\n| Plan | Duration | Tasks | Files |\n|---|---|---|---|\n| Phase 2 P01 | 4min | 2 tasks | 3 files |\n| Phase 2 P02 | 6min | 1 tasks | 9 files |`,
  );
});

test('a session is recorded in either layout, by flag or by position', async () => {
  for (const state of [STATE, OLDER_STATE]) {
    const box = withState(state);
    await box.query('state.record-session', '', 'Task 2', 'notes.md');
    assert.deepEqual((await box.query('state-snapshot')).session, {
      last_date: NOW,
      stopped_at: 'Task 2',
      resume_file: 'notes.md',
    });
    await box.query('state.record-session');
    assert.deepEqual((await box.query('state-snapshot')).session, {
      last_date: NOW,
      stopped_at: 'Task 2',
      resume_file: null,
    });
    assert.equal(box.read(STATE_PATH).split('\n').length, state.split('\n').length);
    await box.fails('usage', 'state.record-session', 'Task 3');
  }
});

test('a roadmap change is noted once', async () => {
  const box = project(larder());
  const words = [
    'state.add-roadmap-evolution',
    '--phase',
    '2.1',
    '--action',
    'inserted',
    '--after',
    '2',
    '--note',
    'Leak',
    '--urgent',
  ];
  const entry = '- Phase 2.1 inserted after Phase 2: Leak (URGENT)';
  assert.deepEqual(await box.query(...words), { added: true, entry });
  assert.deepEqual(await box.query(...words), { added: false, entry, reason: 'duplicate' });
  assert.equal(await section(box, 'Roadmap Evolution'), entry);
  await box.fails('usage', 'state.add-roadmap-evolution', '2', 'renamed');
});

test('a wait is signalled in both places, and resuming clears both', async () => {
  const box = project(larder());
  const files = ['.gsd/WAITING.json', '.planning/WAITING.json'];
  await box.query('state.signal-waiting', '--question', 'Which?', '--options', 'mail | link', '--phase', '2');
  const signal = {
    status: 'waiting',
    type: 'decision_point',
    question: 'Which?',
    options: ['mail', 'link'],
    since: NOW,
    phase: '2',
  };
  assert.deepEqual(
    files.map((file) => JSON.parse(box.read(file))),
    [signal, signal],
  );
  assert.deepEqual(await box.query('state.signal-resume'), { resumed: true, removed: true });
  assert.deepEqual(files.map(box.exists), [false, false]);
  assert.deepEqual(await box.query('state.signal-resume'), { resumed: true, removed: false });
});

const CP1252 = { '—': '\x97', '█': '#', '░': '-' };
const SAVED_AS = {
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'a BOM': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'a legacy code page': (text) =>
    Buffer.from(
      text.replace(/[—█░]/g, (character) => CP1252[character]),
      'latin1',
    ),
  'upper-case labels': (text) =>
    Buffer.from(
      text.replace(
        /^(?:#+ (?:Current|Decisions|Blockers|Session).*|(?:Phase|Plan|Status|Progress|Last \w+|Stopped at):)/gm,
        (label) => label.toUpperCase(),
      ),
    ),
};

for (const [form, save] of Object.entries(SAVED_AS)) {
  test(`a STATE.md with ${form} gives the same answers and is written back in that form`, async () => {
    const state = STATE.replace('goes off', 'goes off at the café');
    const [clean, saved] = [project(planned(state)), project(planned(save(state)))];
    for (const words of [
      ['state.begin-phase', '2'],
      ['state.advance-plan'],
      ['state.update-progress'],
      ['state.add-decision', 'Crème first'],
      ['state.add-blocker', 'No logo'],
      ['state.add-roadmap-evolution', '3', 'edited'],
      ['state.record-metric', '2', '01', '4min'],
      ['state.record-session', '', 'lunch'],
      ['state-snapshot'],
      ['state.resolve-blocker', 'logo'],
      ['state.sync'],
      ['state.milestone-switch', 'v2.0'],
    ])
      assert.deepEqual(await saved.query(...words), await clean.query(...words), words[0]);
    assert.equal(saved.bytes(STATE_PATH).toString('latin1'), save(clean.read(STATE_PATH)).toString('latin1'));
  });
}

test('any text written as a field or a blocker reads back, and changes one line', async () => {
  const piece = fc.oneof(
    fc.constantFrom('$&', '$1', '\n## X\n', '|', ': ', '**', '\\', '`', '—', '中', '---'),
    fc.string({ maxLength: 6 }),
  );
  const texts = fc.array(piece, { maxLength: 6 }).map((pieces) => `a${pieces.join('')}`);
  await fc.assert(
    fc.asyncProperty(texts, async (text) => {
      const box = withState(BODY);
      await box.query('state.update', 'Status', text);
      assert.deepEqual(changedLines(BODY, box.read(STATE_PATH)), {
        removed: ['Status: Ready to plan'],
        added: [`Status: ${oneLine(text)}`],
      });
      const before = box.read(STATE_PATH);
      await box.query('state.add-blocker', text);
      assert.deepEqual(changedLines(before, box.read(STATE_PATH)), {
        removed: ['None yet.'],
        added: [`- ${oneLine(text)}`],
      });
      const { status, blockers } = await box.query('state-snapshot');
      assert.deepEqual([status, blockers], [oneLine(text), [oneLine(text)]]);
    }),
    { seed: 6, numRuns: 40 },
  );
});

test('an entry says created only when its section had to be made', async () => {
  const box = project({ '.planning/STATE.md': '# Project State\n' });
  for (const words of [['state.add-decision'], ['state.add-blocker'], ['state.record-metric', '1', '01']]) {
    assert.equal((await box.query(...words, 'first')).created, true);
    assert.equal((await box.query(...words, 'second')).created, false);
  }
});
