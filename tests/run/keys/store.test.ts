import assert from 'node:assert/strict';
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { keyEnvironment } from '../../../sdk/src/run/keys/environment.ts';
import { preview } from '../../../sdk/src/run/keys/listing.ts';
import { apiKey, KEY, keyed, LOGIN, OTHER_KEY, PAST } from '../../support/keys.ts';

const posixOnly = { skip: process.platform === 'win32' && 'it needs modes and links' };
const modeOf = (path) => statSync(path).mode & 0o777;

test('a first key makes a private file in a private folder, whatever the umask', posixOnly, async (t) => {
  const umask = process.umask(0);
  t.after(() => process.umask(umask));
  const box = keyed();
  const { json } = await box.keys('add groq --expires 2027-01-31 --json', `${KEY}\r\n`);
  assert.deepEqual(json, { provider: 'groq', action: 'added', preview: '****KLMN', dropped: [] });
  assert.deepEqual(box.stored(), { groq: apiKey(KEY, { expires: Date.parse('2027-02-01') - 1 }) });
  assert.deepEqual([modeOf(box.path), modeOf(dirname(box.path))], [0o600, 0o700]);
  assert.deepEqual(readdirSync(dirname(box.path)), ['auth.json']);

  chmodSync(box.path, 0o644);
  chmodSync(dirname(box.path), 0o755);
  await box.keys('add xai', OTHER_KEY);
  assert.deepEqual([modeOf(box.path), modeOf(dirname(box.path))], [0o600, 0o700]);
});

test('a link stays a link, even if its target is yet to be made', posixOnly, async () => {
  const box = keyed();
  const target = join(box.home, 'vault', 'keys.json');
  mkdirSync(dirname(box.path), { recursive: true });
  symlinkSync('../../vault/keys.json', box.path);
  await box.keys('add groq', KEY);
  await box.keys('add xai', OTHER_KEY);
  assert.ok(lstatSync(box.path).isSymbolicLink());
  assert.deepEqual(JSON.parse(readFileSync(target, 'utf8')), { groq: apiKey(KEY), xai: apiKey(OTHER_KEY) });
  assert.equal(modeOf(target), 0o600);
});

test("adding and removing keys gives back other tools' bytes", async () => {
  const text =
    '\ufeff{\r\n\t"future" : {"n": 1.10, "big": 12345678901234567890, "s": "\\u00e9"},\r\n' +
    '\t"anthropic":{ "type":"oauth",\r\n  "access":"dummy-a", "expires":1e3 },\r\n' +
    '\t"xai": [ {"type":"api_key","key":"!print-key"} ,{"type":"other"} ]\r\n}';
  for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le')]) {
    const box = keyed(bytes);
    const providers = ['anthropic', 'xai', 'groq'];
    for (const id of providers) await box.keys(`add ${id}`, KEY);
    assert.deepEqual(Object.values(keyEnvironment(box.host, providers)), [KEY, KEY, KEY]);
    for (const id of providers) await box.keys(`remove ${id}`);
    assert.deepEqual(readFileSync(box.path), bytes);
    assert.equal((await box.keys('remove anthropic')).reason, 'not_found');
    assert.equal((await box.keys('remove xai --entry 1')).reason, 'not_found');
  }
});

test('a file that does not parse, or has a name twice, is not written over or shown', async () => {
  const entry = JSON.stringify(apiKey(KEY));
  const broken = [`{"groq": ${entry},}`, `{"groq": ${KEY}}`, KEY, `["${KEY}"]`, `{"groq":${entry},"groq":${entry}}`];
  for (const text of broken) {
    const box = keyed(text);
    for (const words of ['add groq --replace', 'remove groq', 'rotate groq'])
      assert.equal((await box.keys(words, OTHER_KEY)).reason, 'document_invalid');
    assert.equal(box.storedText(), text);
  }
  assert.equal((await keyed(broken[0]).keys('list')).reason, 'document_invalid');
  assert.equal((await keyed('').keys('add groq', KEY)).code, 0);
});

test('a stored key is replaced only when asked, and keeps all but its expiry', async () => {
  const endpoint = 'http://127.0.0.1:1/v1';
  const box = keyed({ 'custom-openai': apiKey(KEY, { expires: PAST, endpoint, note: 'mine' }), groq: apiKey('') });
  assert.equal((await box.keys('add custom', OTHER_KEY)).reason, 'already_exists');
  assert.deepEqual((await box.keys('add custom --replace --json', OTHER_KEY)).json.dropped, ['****KLMN']);
  await box.keys('add groq', KEY);
  assert.deepEqual(box.stored(), { 'custom-openai': apiKey(OTHER_KEY, { endpoint, note: 'mine' }), groq: apiKey(KEY) });
});

test('of several keys, remove wants to be told which', async () => {
  const box = keyed({ slack: [LOGIN, apiKey(KEY), apiKey(OTHER_KEY)], slack_bot: apiKey('dummy-third') });
  assert.equal((await box.keys('remove slack')).reason, 'usage');
  await box.keys('remove slack --entry 2');
  assert.deepEqual(box.stored(), { slack: [LOGIN, apiKey(OTHER_KEY)], slack_bot: apiKey('dummy-third') });
  await box.keys('remove slack --all');
  assert.deepEqual(box.stored(), { slack: LOGIN });
});

test('a key that looks like a command or a variable is stored escaped, and comes back whole', async () => {
  const box = keyed();
  await box.keys('add custom --endpoint http://localhost:1/v1/', '!dummy$HOME$$');
  assert.equal(box.stored().custom.key, '$!dummy$$HOME$$$$');
  assert.deepEqual(keyEnvironment(box.host, ['custom']), {
    CUSTOM_OPENAI_API_KEY: '!dummy$HOME$$',
    CUSTOM_OPENAI_BASE_URL: 'http://localhost:1/v1',
  });
});

test('what is no key, date or endpoint is refused, and makes no file', async () => {
  const box = keyed();
  const refused = [
    ['add groq', '\n', 'sdk_missing_arg'],
    ['add groq', `${KEY}\n${OTHER_KEY}`, 'usage'],
    ['add groq', `${KEY}\u200b`, 'usage'],
    ['add groq', `"${KEY}"`, 'usage'],
    ['add groq', `GROQ_API_KEY=${KEY}`, 'usage'],
    ['add groq', 'y', 'usage'],
    ['add groq', KEY.repeat(1000), 'limit_exceeded'],
    ['add', KEY, 'sdk_missing_arg'],
    ['add groq --expires 2027-02-30', KEY, 'usage'],
    ['add groq --expires 2026-03-03', KEY, 'usage'],
    ['add groq --endpoint https://127.0.0.1', KEY, 'usage'],
    ['add azure', KEY, 'sdk_missing_arg'],
    ['add custom --endpoint http://plain.invalid', KEY, 'usage'],
    [`add custom --endpoint https://127.0.0.1/${KEY}`, KEY, 'usage'],
    ['remove groq', '', 'not_found'],
    ['rotate groq', KEY, 'not_found'],
  ];
  for (const [words, piped, reason] of refused) assert.equal((await box.keys(words, piped)).reason, reason, words);
  assert.ok(!existsSync(join(box.home, '.gsd')));
  await box.keys('add groq --expires 2026-03-04', Buffer.from(`\ufeff${KEY}\r\n`, 'utf16le'));
  assert.deepEqual(keyEnvironment(box.host, ['groq']), { GROQ_API_KEY: KEY });
});

test("another tool's lock, a folder, is waited for until it is old", async () => {
  const box = keyed({}, { GSD_LOCK_TIMEOUT_MS: '30' });
  mkdirSync(`${box.path}.lock`);
  assert.equal((await box.keys('add groq', KEY)).reason, 'lock_timeout');
  utimesSync(`${box.path}.lock`, 1, 1);
  await box.keys('add groq', KEY);
  assert.deepEqual(box.stored(), { groq: apiKey(KEY) });
});

test('list says which key is in use, and why the others are not', async () => {
  const box = keyed(
    {
      anthropic: [LOGIN, apiKey(KEY, { expires: PAST }), apiKey(OTHER_KEY), apiKey(KEY), apiKey('!echo dummy')],
      groq: apiKey(KEY),
      custom: apiKey(KEY, { endpoint: `https://me:dummy@127.0.0.1/${KEY}?k=dummy` }),
      [KEY]: apiKey('swapped'),
    },
    { GROQ_API_KEY: OTHER_KEY },
  );
  const { json } = await box.keys('list --output json');
  assert.deepEqual(
    json.keys.map(({ provider, source, entry, preview, state }) => [provider, entry ?? source, preview, state]),
    [
      ['anthropic', 1, null, 'login'],
      ['anthropic', 2, '****KLMN', 'expired'],
      ['anthropic', 3, '****PQRS', 'active'],
      ['anthropic', 4, '****KLMN', 'spare'],
      ['anthropic', 5, null, 'command'],
      ['groq', 'GROQ_API_KEY', '****PQRS', 'active'],
      ['groq', 1, '****KLMN', 'overridden'],
      ['custom', 1, '****KLMN', 'active'],
    ],
  );
  assert.deepEqual([json.others, json.missing.length], [1, 14]);
  assert.match((await box.keys('list groq')).stdout, /^groq +GROQ_API_KEY +\*{4}PQRS +active\ngroq +entry 1 /);
});

test('a preview shows less of a shorter key', () => {
  assert.deepEqual(
    [11, 12, 23, 24].map((length) => preview('abcdefghijklmnopqrstuvwx'.slice(0, length))),
    ['****', '****kl', '****vw', '****uvwx'],
  );
});
