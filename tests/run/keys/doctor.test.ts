import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { apiKey, KEY, keyed, LOGIN, OTHER_KEY, PAST } from '../../support/keys.ts';
import { writeFiles } from '../../support/sandbox.ts';

const LOOPBACK = 'http://127.0.0.1:1';

async function diagnosis(box) {
  const { code, json } = await box.keys('doctor --json');
  return [code, ...json.findings.map(({ severity, kind }) => `${severity} ${kind}`)];
}

test('doctor names each fault, and exits 1 only when something is broken', async () => {
  const entry = JSON.stringify(apiKey(KEY));
  const cases = [
    [undefined, {}, [0]],
    [{ groq: apiKey(KEY), future: 7 }, { GROQ_API_KEY: KEY }, [0]],
    [{ groq: apiKey(' ') }, {}, [1, 'error empty']],
    [{ groq: apiKey('dummy key') }, {}, [1, 'error malformed']],
    [{ groq: apiKey(KEY, { expires: PAST }) }, {}, [1, 'error expired']],
    [{ groq: apiKey(KEY, { expires: PAST + 86_400_000 }) }, {}, [0, 'warning expiring']],
    [{ groq: apiKey(KEY, { expires: String(PAST) }) }, {}, [1, 'error expired']],
    [{ groq: apiKey(KEY, { expires: '01/02/2020' }) }, {}, [0, 'warning malformed']],
    [{ anthropic: LOGIN }, {}, [0, 'warning expired']],
    [{ groq: apiKey(KEY), xai: apiKey(KEY) }, {}, [0, 'warning duplicate']],
    [`{"groq": ${entry}, "groq": ${entry}}`, {}, [1, 'error duplicate']],
    [{ groq: apiKey(KEY) }, { GROQ_API_KEY: OTHER_KEY }, [0, 'warning conflict']],
    [
      { azure: apiKey(KEY, { endpoint: LOOPBACK }) },
      { AZURE_OPENAI_BASE_URL: `${LOOPBACK}/b` },
      [0, 'warning conflict'],
    ],
    [{ azure: apiKey(KEY) }, {}, [1, 'error endpoint']],
    [{ groq: apiKey(KEY) }, { GROQ_BASE_URL: 'nonsense' }, [0, 'warning endpoint']],
    [{ groq: apiKey('!echo dummy') }, {}, [0, 'warning unused']],
    [`{"groq": ${entry}`, {}, [1, 'error unreadable']],
  ];
  for (const [stored, env, expected] of cases) {
    const box = keyed(stored, { GROQ_BASE_URL: LOOPBACK, XAI_BASE_URL: LOOPBACK, ...env });
    assert.deepEqual(await diagnosis(box), expected, JSON.stringify(stored));
  }
});

test('the older Brave key file is a conflict, for add too', async () => {
  const box = keyed(undefined, { GSD_BRAVE_BASE_URL: LOOPBACK });
  writeFiles(box.home, { '.gsd/brave_api_key': OTHER_KEY });
  await box.keys('add brave', KEY);
  assert.equal(box.warnings.length, 1);
  assert.deepEqual(await diagnosis(box), [0, 'warning conflict']);
});

test('its fixes, followed in order, leave nothing wrong', { skip: process.platform === 'win32' }, async () => {
  const box = keyed({ groq: [apiKey(''), apiKey(KEY), apiKey(KEY), apiKey(OTHER_KEY)] }, { GROQ_BASE_URL: LOOPBACK });
  chmodSync(box.path, 0o644);
  chmodSync(dirname(box.path), 0o755);
  assert.deepEqual(await diagnosis(box), [1, 'error mode', 'warning mode', 'warning duplicate', 'error empty']);
  for (const [, fix] of (await box.keys('doctor')).stdout.matchAll(/Fix: (.*)/g)) {
    if (fix.startsWith('chmod')) execSync(fix, { env: box.env });
    else await box.keys(fix.replace('gsd-sdk keys ', ''));
  }
  assert.deepEqual(await diagnosis(box), [0]);
  assert.deepEqual(box.stored(), { groq: [apiKey(KEY), apiKey(OTHER_KEY)] });
});
