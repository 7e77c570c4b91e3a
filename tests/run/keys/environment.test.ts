import assert from 'node:assert/strict';
import { test } from 'node:test';
import { keyEnvironment, keyRedactor } from '../../../sdk/src/run/keys/environment.ts';
import { apiKey, KEY, keyed, LOGIN, OTHER_KEY, PAST } from '../../support/keys.ts';

test('a child gets only the keys asked for, in every variable that a CLI reads', () => {
  const { host } = keyed({ openai: apiKey(KEY), anthropic: apiKey(OTHER_KEY), slack: apiKey('dummy-slack') });
  assert.deepEqual(keyEnvironment(host, ['openai', 'groq', 'no-such-provider']), {
    OPENAI_API_KEY: KEY,
    CODEX_API_KEY: KEY,
  });
  assert.deepEqual(keyEnvironment(keyed().host, ['openai']), {});
});

test('any credential in the environment wins over the file, unless it is empty', () => {
  const given = (env) => keyEnvironment(keyed({ anthropic: apiKey(KEY) }, env).host, ['anthropic']);
  assert.deepEqual(given({ ANTHROPIC_API_KEY: OTHER_KEY }), {});
  assert.deepEqual(given({ ANTHROPIC_AUTH_TOKEN: OTHER_KEY }), {});
  assert.deepEqual(given({ ANTHROPIC_API_KEY: '' }), { ANTHROPIC_API_KEY: KEY });
});

test('of a list, the first key that is ready is used', () => {
  const passedOver = [
    LOGIN,
    apiKey(OTHER_KEY, { expires: PAST }),
    apiKey(OTHER_KEY, { expires: '2020-01-01' }),
    apiKey(''),
    apiKey('two words'),
    apiKey('!print-key'),
    apiKey('$MY_KEY'),
    null,
  ];
  assert.deepEqual(keyEnvironment(keyed({ groq: passedOver }).host, ['groq']), {});
  const { host } = keyed({ groq: [...passedOver, apiKey(KEY, { expires: PAST + 2000 }), apiKey(OTHER_KEY)] });
  assert.deepEqual(keyEnvironment(host, ['groq']), { GROQ_API_KEY: KEY });
});

test('an endpoint goes with its key, unless the environment names one', () => {
  const stored = { 'custom-openai': apiKey(KEY, { endpoint: 'http://127.0.0.1:1/v1' }) };
  assert.deepEqual(keyEnvironment(keyed(stored).host, ['custom']), {
    CUSTOM_OPENAI_API_KEY: KEY,
    CUSTOM_OPENAI_BASE_URL: 'http://127.0.0.1:1/v1',
  });
  const { host } = keyed(stored, { CUSTOM_OPENAI_BASE_URL: 'http://127.0.0.1:2' });
  assert.deepEqual(keyEnvironment(host, ['custom']), { CUSTOM_OPENAI_API_KEY: KEY });
});

test('a broken file gives no key and one warning, and its keys are still hidden', () => {
  const { host, warnings } = keyed(`{"groq": {"type": "api_key", "key": "${KEY}"},\n"xai": {"key": "${OTHER_KEY}`);
  assert.deepEqual(keyEnvironment(host, ['groq', 'xai']), {});
  assert.equal(warnings.length, 1);
  assert.ok(!warnings[0].includes('dummy'));
  assert.equal(keyRedactor(host)(`${KEY} ${OTHER_KEY}`), '[REDACTED] [REDACTED]');
});

test('the redactor hides stored keys, logins and variables, however they are spelled', () => {
  const odd = '12345:dummy"to+ken';
  const { host } = keyed(
    { groq: [apiKey(KEY, { expires: PAST }), apiKey(`${KEY}-longer`)], anthropic: LOGIN, another: apiKey('ollama') },
    { TELEGRAM_BOT_TOKEN: odd, GOOGLE_API_KEY: OTHER_KEY, OPENAI_API_KEY: 'x' },
  );
  const redact = keyRedactor(host);
  const secrets = [KEY, `${KEY}-longer`, OTHER_KEY, LOGIN.access, LOGIN.refresh, 'ollama', odd];
  for (const secret of [...secrets, encodeURIComponent(odd), JSON.stringify(odd).slice(1, -1)])
    assert.equal(redact(`a=${secret}, ${secret}`), 'a=[REDACTED], [REDACTED]');
  const plain = '- [x] the api_key of groq is oauth, for ollamas';
  assert.equal(redact(plain), plain);
});
