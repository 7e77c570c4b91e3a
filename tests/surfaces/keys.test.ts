import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { PROVIDER_IDS } from '../../sdk/src/run/keys/providers.ts';
import { apiKey, KEY, keyed, mockProviders, OTHER_KEY } from '../support/keys.ts';
import { SDK } from '../support/processes.ts';

const linuxOnly = {
  skip: process.platform !== 'linux' && 'it needs the script program of util-linux',
  timeout: 60_000,
};

function piped(box, input, ...words) {
  const running = promisify(execFile)(process.execPath, [SDK, 'keys', ...words], { cwd: box.root, env: box.env });
  running.child.stdin.end(input);
  return running;
}

/** Runs `keys add groq` in a pseudo-terminal, and sends each burst of keys once the prompt has been drawn again. */
function typed(box, bursts) {
  const command = `stty -g; '${process.execPath}' '${SDK}' keys add groq; echo "exit $?"; stty -g`;
  const child = spawn('script', ['--quiet', '--command', command, '/dev/null'], { cwd: box.root, env: box.env });
  let screen = '';
  let sent = 0;
  child.stdout.on('data', (chunk) => {
    screen += chunk;
    if (sent < bursts.length && screen.split('New key for groq: ').length > sent + 1) child.stdin.write(bursts[sent++]);
  });
  return new Promise((resolve, reject) =>
    child.on('error', reject).on('close', () => {
      const [before, after] = screen.match(/^[\da-f]+(?::[\da-f]+){9,}/gm);
      resolve({ screen, code: Number(/exit (\d+)/.exec(screen)[1]), restored: before === after });
    }),
  );
}

test('a key is typed, corrected and pasted behind a mask', linuxOnly, async () => {
  const box = keyed();
  const bursts = ['wrong', '\x15', 'd', 'x\x7f', '\x1b[D', `\x1b[200~${KEY.slice(1)}\x1b[201~`, '\r'];
  const { screen, code, restored } = await typed(box, bursts);
  assert.deepEqual([code, restored, box.stored()], [0, true, { groq: apiKey(KEY) }]);
  assert.doesNotMatch(screen, /wrong|ummy/);
  assert.match(screen, /groq: \*{32}/);
});

test('Ctrl-C, or a paste of two lines, restores the terminal and stores nothing', linuxOnly, async () => {
  for (const [bursts, expected] of [
    [[KEY, '\x03'], 130],
    [[`${KEY}\r${OTHER_KEY}\r`], 1],
  ]) {
    const box = keyed();
    const { screen, code, restored } = await typed(box, bursts);
    assert.deepEqual([code, restored, existsSync(box.path)], [expected, true, false]);
    assert.doesNotMatch(screen, /dummy/);
  }
});

test('the built command takes piped keys from several processes at once, and rotates one', async (t) => {
  const box = keyed();
  await mockProviders(t, box, () => [200]);
  const providers = PROVIDER_IDS.slice(0, 4);
  await Promise.all(providers.map((id) => piped(box, `dummy-${id}\n`, 'add', id)));
  await piped(box, KEY, 'rotate', 'groq');
  const expected = Object.fromEntries(providers.map((id) => [id, apiKey(`dummy-${id}`)]));
  assert.deepEqual(box.stored(), { ...expected, groq: apiKey(KEY) });
});

test('a key as an argument is refused and not repeated, wherever it stands', async () => {
  const box = keyed();
  const calls = ['add groq', 'rotate groq', 'remove groq', 'list', 'test', 'doctor'].flatMap((call) => {
    const words = ['keys', ...call.split(' ')];
    const flags = ['key', 'expires', 'endpoint', 'entry', 'timeout', 'output', 'replace', 'cwd', 'ws', 'pick'];
    const slips = [
      [KEY],
      [`--${KEY}`],
      ['--', KEY],
      ...flags.flatMap((flag) => [[`--${flag}`, KEY], [`--${flag}=${KEY}`]]),
    ];
    return slips.flatMap((slip) => [...words, ''].map((_, place) => words.toSpliced(place, 0, ...slip)));
  });
  calls.push(...['key', 'kesy', 'query keys'].map((start) => `${start} add groq ${KEY}`.split(' ')));
  for (const argv of calls) {
    const { code, stdout, stderr } = await box.cli('--json-errors', ...argv);
    assert.deepEqual([code, stdout], [1, ''], argv.join(' '));
    assert.match(JSON.parse(stderr).reason, /^(?:usage|sdk_unknown_command)$/, argv.join(' '));
    assert.doesNotMatch(stderr, /dummy/);
  }
  assert.doesNotMatch((await box.tools('keys', 'add', 'groq', KEY)).stderr, /dummy/);
  assert.ok(!existsSync(box.path));
});

test('--help names every provider, and the overview names the verb', async () => {
  const box = keyed();
  const { code, stdout } = await box.cli('keys', 'add', '--help');
  assert.equal(code, 0);
  for (const id of PROVIDER_IDS) assert.ok(stdout.includes(id), id);
  assert.match((await box.cli('--help')).stdout, /gsd-sdk keys list\|/);
});
