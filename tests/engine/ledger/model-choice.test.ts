import assert from 'node:assert/strict';
import { test } from 'node:test';
import { chooseModel } from '../../../sdk/src/engine/ledger/model-choice.ts';
import { journalled, line } from '../../support/ledger.ts';

function choose(config, request = {}, entries = []) {
  const p = journalled(entries, config ? { '.planning/config.json': JSON.stringify(config) } : {});
  return chooseModel(p.open(), { runtime: 'claude', kind: 'execute', agent: 'gsd-executor', failures: 0, ...request });
}
const routing = (more) => ({ dynamic_routing: { enabled: true, ...more } });
const trials = (model, passed, failed, more) =>
  Array.from({ length: passed + failed }, (_, index) => line.trial({ model, success: index < passed, ...more }));
const pinned = (model, more) => ({ model_overrides: { 'gsd-executor': model }, ...more });

test("the user's --model wins, then the agent's override, then routing", () => {
  assert.equal(choose(pinned('opus', routing()), { model: 'mine', failures: 2 }).model, 'mine');
  assert.equal(choose(pinned('haiku', routing()), { failures: 2 }).model, 'haiku');
  assert.equal(choose(pinned('inherit', routing())).model, undefined);
});

test('with routing off, the profile gives Claude Code a size and leaves the others their own choice', () => {
  assert.equal(choose({ model_profile: 'quality' }).model, 'opus');
  assert.equal(choose({ models: { execution: 'haiku' } }, { failures: 3 }).model, 'haiku');
  for (const config of [undefined, { model_profile: 'inherit' }, { resolve_model_ids: 'omit' }])
    assert.equal(choose(config).model, undefined);
  assert.equal(choose({}, { agent: undefined }).model, undefined);
  for (const runtime of ['codex', 'gemini', 'opencode', 'cline', 'pi'])
    for (const config of [{ runtime }, pinned('opus'), routing()])
      assert.equal(choose(config, { runtime }).model, undefined);
});

test('a size becomes the model and effort that the user gave it', () => {
  const config = { model_profile_overrides: { codex: { sonnet: { model: 'gpt-x', reasoning_effort: 'high' } } } };
  const { model, reasoningEffort } = choose(config, { runtime: 'codex' });
  assert.deepEqual([model, reasoningEffort], ['gpt-x', 'high']);
});

test("no runtime is handed another's model", () => {
  const takers = (config, id) =>
    ['claude', 'codex', 'gemini', 'opencode'].filter((runtime) => choose(config, { runtime }).model === id);
  assert.deepEqual(takers(pinned('claude-opus-4-7'), 'claude-opus-4-7'), ['claude']);
  assert.deepEqual(takers(pinned('openai/gpt-5'), 'openai/gpt-5'), ['opencode']);
  assert.deepEqual(takers(pinned('local', { runtime: 'gemini' }), 'local'), ['gemini']);
  assert.deepEqual(takers(routing({ tier_models: { standard: 'gpt-5' } }), 'gpt-5'), ['codex']);
});

test('routing starts each kind at its own tier', () => {
  const tiers = ['check', 'execute', 'plan'].map((kind) => choose(routing(), { kind }).tier);
  assert.deepEqual(tiers, ['light', 'standard', 'heavy']);
});

test('a failure escalates as far as the settings allow', () => {
  const after = (failures, more) => choose(routing(more), { kind: 'check', failures }).model;
  assert.deepEqual([after(0), after(1), after(2)], ['haiku', 'sonnet', 'sonnet']);
  assert.equal(after(9, { max_escalations: 5 }), 'opus');
  assert.equal(after(1, { escalate_on_failure: false }), 'haiku');
});

test('routing leaves a tier that keeps failing, and tries a cheaper one below a proven tier', () => {
  const after = (...entries) => choose(routing(), {}, entries.flat()).model;
  assert.equal(after(trials('sonnet', 0, 1)), 'sonnet');
  assert.equal(after(trials('sonnet', 0, 2)), 'opus');
  assert.equal(after(trials('sonnet', 5, 0)), 'sonnet');
  assert.equal(after(trials('sonnet', 6, 0)), 'haiku');
  assert.equal(after(trials('sonnet', 6, 0), trials('haiku', 0, 2)), 'sonnet');
  assert.equal(after(trials('haiku', 3, 0)), 'haiku');
  assert.equal(after(trials('sonnet', 0, 2), trials('opus', 0, 5)), 'sonnet');
  assert.equal(after(trials('sonnet', 0, 5, { kind: 'plan' }), trials('sonnet', 0, 5, { runtime: 'pi' })), 'sonnet');
});

test("a tier with no model is the runtime's own choice, and learns under the tier's name", () => {
  const config = routing({ tier_models: { heavy: 'gpt-big' } });
  const { model, tier } = choose(config, { runtime: 'codex' });
  assert.deepEqual([model, tier], [undefined, 'standard']);
  const failed = trials(null, 0, 2, { runtime: 'codex', tier: 'standard' });
  assert.equal(choose(config, { runtime: 'codex' }, failed).model, 'gpt-big');
});
