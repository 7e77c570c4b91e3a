import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { test } from 'node:test';
import { claimRunner } from '../../sdk/src/engine/ledger/runner-lock.ts';
import { fakeRuntime, startRunner } from '../support/fake-runtime.ts';
import { larder, PHASE_DIR, plan } from '../support/fixtures.ts';
import { journalled } from '../support/ledger.ts';
import { runIn, runNode } from '../support/processes.ts';
import { assertEnded, deferred, statesOf } from '../support/runner.ts';

const PLAN = `${PHASE_DIR}/02-01-PLAN.md`;
const REVIEWS = `${PHASE_DIR}/02-REVIEWS.md`;
const SERVERS = ['ollama', 'lm_studio', 'llama_cpp'];

const reply = (...grades) =>
  `## Summary\n\nRead.\n\n## Concerns\n\n${grades.map((grade, n) => `- [${grade}] 02-01: fault ${n}`).join('\n') || 'None.'}\n`;

/**
 * A planned phase whose three servers are one mock, and whose PATH is empty. `replies[server]` is a text, a function
 * that gives one, or `{ status, body }`.
 */
async function reviewed(replies, review = {}, files = {}) {
  const requests = [];
  const mock = createServer(async (request, response) => {
    const [, server, path] = /^\/(\w+)(.*)/.exec(request.url);
    if (path === '/v1/models') return response.end('{"data":[{"id":"text-embed"},{"id":"listed"}]}');
    const { model, messages } = await json(request);
    requests.push({ server, path, model, prompt: messages[0].content, headers: request.headers });
    const given = await (typeof replies[server] === 'function' ? replies[server]() : replies[server]);
    if (typeof given !== 'string') return response.writeHead(given.status).end(given.body);
    const usage = { prompt_tokens: 900, completion_tokens: 100 };
    return response.end(JSON.stringify({ model, usage, choices: [{ message: { content: given } }] }));
  });
  await once(mock.listen(0, '127.0.0.1').unref(), 'listening');
  const hosts = SERVERS.map((name) => [`${name}_host`, `http://127.0.0.1:${mock.address().port}/${name}`]);
  const config = { workflow: { plan_review_convergence: true }, review: { ...Object.fromEntries(hosts), ...review } };
  const p = journalled(
    [],
    larder({ [PLAN]: plan(), '.planning/config.json': JSON.stringify(config), ...files }),
  ).initGit();
  const fake = await fakeRuntime(p, () => replies.claude);
  const start = (...flags) => startRunner(p, ['review', '--phase', '2', ...flags]);
  return Object.assign(p, {
    requests,
    fake,
    start,
    review: (...flags) => start(...flags).ended,
    status: (...flags) => p.query('plan-review.status', '2', ...flags),
  });
}

test('reviewers are asked at once and may only read, and their counts are committed', async () => {
  const both = deferred();
  const p = await reviewed(
    { ollama: () => both.promise.then(() => reply('HIGH', 'LOW')) },
    { models: { claude: 'opus' } },
  );
  p.fake.play = () => {
    both.resolve();
    return reply('HIGH', 'MEDIUM');
  };
  const release = claimRunner(p.open());
  const run = await p.review('--ollama', '--claude');
  release();
  assertEnded(run, 'done', /2 high, 1 medium, 1 low/);
  assert.equal(run.end.next, '/gsd-plan-phase 2 --reviews');

  const [[{ args, prompt }], [asked]] = [p.fake.units, p.requests];
  assert.match(args.join(' '), /--tools Read,Grep,Glob .*--model opus/);
  for (const part of [plan().trim(), 'Nothing goes off unnoticed.', 'SHARE-01', '<decisions>'])
    assert.ok(prompt.includes(part), part);
  assert.deepEqual(
    [asked.path, asked.model, asked.prompt, asked.headers.authorization],
    ['/v1/chat/completions', 'listed', prompt, undefined],
  );

  const { verdict, reviewers, high_concerns } = await p.status();
  assert.deepEqual(
    [verdict, reviewers, high_concerns],
    ['revise', ['claude', 'ollama'], ['claude: 02-01: fault 0', 'ollama: 02-01: fault 0']],
  );
  assert.equal(p.git('show', '--name-only', '--format='), REVIEWS);
  assert.equal((await p.query('init.plan-phase', '2')).reviews_path, REVIEWS);
  const { total } = await p.query('run.cost');
  assert.deepEqual([total.total_tokens, total.cost_usd, total.cost_partial], [1100, 0.01, true]);
});

test("one reviewer's failure loses no other, and is never taken for approval", async () => {
  const replies = {
    ollama: reply(),
    lm_studio: { status: 500, body: 'out of memory' },
    llama_cpp: 'Looks fine to me.',
  };
  const p = await reviewed(replies);
  const run = await p.review('--ollama', '--lm-studio', '--llama-cpp', '--gemini');
  assertEnded(run, 'done', /gemini is not on PATH[\s\S]*status 500: out of memory/);
  assert.deepEqual(statesOf(run, 'critique 2 by llama_cpp'), ['running', 'retrying', 'running', 'failed']);
  const { verdict, reviewers, uncounted } = await p.status();
  assert.deepEqual([verdict, reviewers, uncounted], ['incomplete', ['ollama'], ['gemini', 'lm_studio', 'llama_cpp']]);
  assert.equal(run.end.next, undefined);
  assert.match(p.read(REVIEWS), /^> Looks fine to me\.$/m);
});

test('when nobody answers the earlier file stays, and is not passed off as the result', async () => {
  const replies = { ollama: reply() };
  const p = await reviewed(replies, {}, { [REVIEWS]: '# Notes of my own\n' });
  assert.deepEqual([(await p.status()).verdict, (await p.status()).reviews_path], ['none', REVIEWS]);
  await p.review('--ollama');
  assert.equal((await p.status()).verdict, 'converged');
  assert.ok(
    Object.entries(p.snapshot()).some(([path, text]) => path.includes('/kept/') && text === '# Notes of my own\n'),
  );
  const before = p.read(REVIEWS);
  replies.ollama = { status: 200, body: '<html>' };
  assertEnded(await p.review('--ollama'), 'failed', /chat completion/);
  assert.deepEqual([p.read(REVIEWS), (await p.status()).verdict], [before, 'failed']);
});

test('the counts decide between revising, a stall, the last cycle and convergence', async () => {
  const replies = { lm_studio: reply('HIGH', 'HIGH') };
  const p = await reviewed(replies);
  const cycle = async (highs, ...flags) => {
    replies.ollama = reply(...Array(highs).fill('HIGH'), 'LOW');
    await p.review('--ollama', ...flags);
    return (await p.status()).verdict;
  };
  assert.equal(await cycle(3), 'revise');
  assert.equal(await cycle(2, '--again', '--lm-studio'), 'revise', 'a reviewer that joins makes no stall');
  assert.match(p.requests.at(-1).prompt, /High concerns of the last review[\s\S]*ollama: 02-01: fault 2/);
  assert.equal(await cycle(2, '--again'), 'stalled', 'one that drops out makes no progress');
  assert.equal(await cycle(1, '--again'), 'exhausted');
  assert.equal((await p.status('--max-cycles', '5')).verdict, 'revise');
  assert.deepEqual((await p.status()).counts.high_counts, [3, 4, 2, 1]);
  assert.equal(await cycle(0), 'converged');
  assert.equal((await p.status()).cycle, 1);
  p.write({ [PLAN]: `${plan()}\nMore.\n` });
  assert.equal((await p.status()).verdict, 'stale');
});

test('a slow reviewer is stopped at the time limit, and a kill keeps those that have answered', async () => {
  const p = await reviewed({ ollama: reply('HIGH'), lm_studio: () => deferred().promise });
  assertEnded(await p.review('--lm-studio', '--timeout', '300ms'), 'exhausted', /--timeout/);
  const run = p.start('--ollama', '--lm-studio');
  while (!p.exists(REVIEWS)) await new Promise((resolve) => setTimeout(resolve, 20));
  assert.deepEqual([(await p.status()).verdict, (await p.query('run.status')).state], ['running', 'running']);
  run.child.kill('SIGKILL');
  await run.ended;
  assert.deepEqual([(await p.status()).uncounted, (await p.query('run.status')).state], [['lm_studio'], 'cut_off']);
});

test("an install's command returns at once, leaves its own runtime out, and holds the phase", async () => {
  const held = deferred();
  const key = `sk-ant-${'Ab1'.repeat(12)}`;
  const ollama = () =>
    held.promise.then(() => `${reply('LOW')}\n## Strengths\n\n.env has ${key}\nThe token: it expires.`);
  const p = await reviewed(
    { ollama },
    { default_reviewers: ['claude', 'ollama', 'coderabbit'], models: { ollama: 'mine' } },
  );
  const installed = (...words) =>
    runNode(p, [join(p.home, '.claude/get-shit-done/bin/gsd-sdk.cjs'), '--json-errors', ...words]);
  const { command } = JSON.parse((await installed('query', 'plan-review.prepare', '2', '--converge')).stdout);
  const started = await runIn(p, 'sh', ['-c', command]);
  try {
    assert.match(started.stdout, /^Asked ollama, in run/);
    assert.match(started.stderr, /coderabbit/);
    assert.equal((await p.status()).verdict, 'running');
    assert.match((await runIn(p, 'sh', ['-c', command])).stderr, /Another review of this phase/);
  } finally {
    held.resolve();
  }
  assert.equal((await p.status('--wait', '60')).verdict, 'converged');
  assert.deepEqual([p.requests.map(({ model }) => model), p.fake.units], [['mine'], []]);
  assert.match(p.read(REVIEWS), /> \.env has \[REDACTED\]\n> The token: it expires\./);
  assert.equal(JSON.parse((await installed('review', '2', '--all')).stderr).reason, 'runtime_unavailable');
});

test('what cannot work is refused before anything is written', async () => {
  const p = await reviewed({}, { ollama_host: 'nowhere' });
  const before = p.snapshot();
  for (const [reason, ...words] of [
    ['usage', '2', '--qwen'],
    ['usage', '2', '--cursor', '--claude'],
    ['usage', '2', '--timeout', 'soon'],
    ['sdk_missing_arg', '--claude'],
    ['phase_not_found', '9'],
    ['file_not_found', '3'],
    ['runtime_unavailable', '2', '--codex', '--background'],
    ['config_invalid_value', '2', '--ollama'],
  ]) {
    const { code, stderr } = await p.cli('--json-errors', 'review', ...words);
    assert.deepEqual([code, JSON.parse(stderr).reason], [1, reason], stderr);
  }
  assert.deepEqual(p.snapshot(), before);
  await p.fails('usage', 'plan-review.prepare', '2', '--qwen');
  await journalled([], larder()).fails('feature_disabled', 'plan-review.prepare', '2', '--converge');
});
