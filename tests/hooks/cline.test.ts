import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { cline } from '../../hooks/adapters/cline.ts';
import { session } from '../support/hooks.ts';
import { writeFiles } from '../support/sandbox.ts';

const providers = (settings) => JSON.stringify({ providers: { acme: { settings } } });
const models = (entry) => JSON.stringify({ providers: { acme: { models: { big: entry } } } });
const catalogue = (entry) => async () => ({
  getModelsForProvider: async (id) => (id === 'acme' ? { big: entry } : {}),
});

/** The percentage left that the model is warned of after each of two tools, with 70,000 tokens in use. */
async function warned({ files = {}, importOwn, age = 0, input = 69_000 }) {
  const box = session();
  writeFiles(`${box.home}/.cline/data/settings`, files);
  const plugin = cline((event) => box.tell(event()), { home: box.home, env: {}, importOwn });
  plugin.setup({}, { session: { sessionId: 'one' }, cwd: box.root });
  const reply = (inputTokens) => ({
    role: 'assistant',
    createdAt: box.clock.now - age,
    modelInfo: { provider: 'acme', id: 'big' },
    metrics: { inputTokens, outputTokens: 1000, cacheReadTokens: 60_000 },
  });
  const snapshot = { messages: [reply(50_000), reply(input), { role: 'tool' }], usage: { inputTokens: 119_000 } };
  const after = () => /(\d+)%/.exec(plugin.hooks.afterTool({ snapshot })?.appendContext)?.[1];
  const first = after();
  await sleep(5);
  return [first, after()];
}

test("the window comes from the provider's settings, then from models.json, then from the catalogue", async () => {
  const importOwn = catalogue({ contextWindow: 400_000, maxInputTokens: 70_000 });
  const files = { 'providers.json': providers({}), 'models.json': models({ contextWindow: 87_500 }) };
  const set = { ...files, 'providers.json': `\ufeff${providers({ contextWindow: 100_000 })}` };
  assert.deepEqual(await warned({ files: set, importOwn }), ['30', undefined]);
  assert.deepEqual(await warned({ files, importOwn }), ['20', undefined]);
  assert.deepEqual(await warned({ files: { 'providers.json': '{' }, importOwn }), [undefined, '0']);
});

test('cached tokens count once, whether or not the provider has them in its input', async () => {
  const files = { 'models.json': models({ contextWindow: 100_000 }) };
  for (const input of [69_000, 9000]) assert.deepEqual(await warned({ files, input }), ['30', undefined]);
});

test('there is no warning for an unknown model, without the catalogue, or from an old reply', async () => {
  for (const setting of [
    { importOwn: catalogue(undefined) },
    { importOwn: () => Promise.reject(new Error('No such package')) },
    {},
    { files: { 'models.json': models({ contextWindow: 100_000 }) }, age: 60_001 },
  ])
    assert.deepEqual(await warned(setting), [undefined, undefined]);
});
