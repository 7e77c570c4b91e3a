import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { lineSplitter } from '../../../sdk/src/run/launch/events.ts';
import { POSIX_ONLY, withClis } from '../../support/made-up-cli.ts';
import { NOW } from '../../support/project.ts';

const SECONDS_NOW = Date.parse(NOW) / 1000;

const resultOf = (id, events, more = '', homeFiles = {}) =>
  withClis({ [id]: `print(...${JSON.stringify(events)}); ${more}` }, homeFiles).run();

const claudeResult = (more) => ({ type: 'result', subtype: 'success', num_turns: 1, ...more });
const piMessage = (more) => ({ type: 'message_end', message: { role: 'assistant', stopReason: 'stop', ...more } });
const stepEnd = (reason) => ({ type: 'step_finish', part: { reason } });
const retry = (attempt, seconds, message) => ({
  type: 'gsd_retry',
  status: { attempt, message, next: (SECONDS_NOW + seconds) * 1000 },
});
const STAY = 'setInterval(() => {}, 1000);';

const ENDINGS = [
  ['claude', 'prints nothing', [], 'error'],
  ['claude', 'never asks the model', [claudeResult({ num_turns: 0 })], 'error'],
  ['claude', 'calls an API error a success', [claudeResult({ is_error: true, result: 'API Error: 500' })], 'error'],
  ['claude', 'fails in its second result', [claudeResult(), claudeResult({ subtype: 'error_max_turns' })], 'error'],
  ['claude', 'reaches its budget', [claudeResult({ subtype: 'error_max_budget_usd', is_error: true })], 'stopped'],
  ['claude', 'succeeds and then exits with 3', [claudeResult()], 'error', undefined, 'process.exitCode = 3;'],
  ['claude', 'only talks of a limit', [claudeResult({ result: '429: rate limit, try again in 5s' })], 'finished'],
  [
    'claude',
    'is told when its limit ends',
    [
      { type: 'rate_limit_event', rate_limit_info: { status: 'rejected', resetsAt: SECONDS_NOW + 7200 } },
      claudeResult({ is_error: true, api_error_status: 429, result: 'Come back at noon' }),
    ],
    'rate_limited',
    7200,
  ],
  ['codex', 'warns and goes on', [{ type: 'error', message: '429, retrying' }, { type: 'turn.completed' }], 'finished'],
  [
    'codex',
    'fails its turn',
    [{ type: 'turn.failed', error: { message: 'Usage limit. Try again in 2 minutes.' } }],
    'rate_limited',
    120,
  ],
  [
    'gemini',
    'gives up and claims success',
    [
      { type: 'error', severity: 'error', message: 'Too many turns' },
      { type: 'result', status: 'success' },
    ],
    'error',
  ],
  ['opencode', 'stops at a permission prompt', [stepEnd('tool-calls')], 'denied'],
  ['opencode', 'runs out of output', [stepEnd('length')], 'error'],
  ['opencode', 'gets past a short wait', [retry(1, 2, 'Rate limit'), stepEnd('stop')], 'finished'],
  ['opencode', 'would wait for long', [retry(1, 600, 'Later')], 'rate_limited', 600, STAY],
  ['opencode', 'would retry for ever', [retry(5, 30, 'Cannot connect')], 'error', undefined, STAY],
  ['cline', 'is aborted', [{ type: 'run_result', finishReason: 'aborted' }], 'error'],
  [
    'cline',
    'gives up over a tool that printed "rate limit"',
    [
      { type: 'agent_event', event: { type: 'error', error: { message: 'rate limit' } } },
      { type: 'run_result', finishReason: 'mistake_limit' },
    ],
    'error',
  ],
  [
    'cline',
    'runs without our plugin',
    [
      {
        type: 'agent_event',
        event: { type: 'content_end', contentType: 'tool', error: 'It requires approval in a TTY session' },
      },
      { type: 'run_result', finishReason: 'completed' },
    ],
    'error',
  ],
  ['pi', 'hides an API error', [piMessage({ stopReason: 'error', errorMessage: '400 No' })], 'error'],
  ['pi', 'recovers by itself', [piMessage({ stopReason: 'error', errorMessage: '429' }), piMessage()], 'finished'],
  ['pi', 'runs out of output', [piMessage({ stopReason: 'length' })], 'error'],
];

const usage = (input_tokens, output_tokens, cache_read_tokens, cache_write_tokens) => ({
  input_tokens,
  output_tokens,
  cache_read_tokens,
  cache_write_tokens,
});
const claudeModel = { inputTokens: 5, outputTokens: 1, cacheReadInputTokens: 15, cacheCreationInputTokens: 2 };
const claudeBlock = { type: 'assistant', message: { id: 'm', usage: { input_tokens: 10, output_tokens: 2 } } };
const step = (cost) => ({
  type: 'gsd_step',
  part: { cost, tokens: { input: 5, output: 1, reasoning: 2, cache: { read: 15, write: 2 } } },
});
const piUsage = { input: 5, output: 1, cacheRead: 15, cacheWrite: 2, cost: { total: 0.25 } };

const SPENDING = [
  [
    'claude',
    'over all models',
    [claudeResult({ total_cost_usd: 0.5, modelUsage: { a: claudeModel, b: claudeModel } })],
    usage(10, 2, 30, 4),
    0.5,
  ],
  [
    'claude',
    'with no cost at a guessed price',
    [claudeResult({ total_cost_usd: 0.5, modelUsage: { a: { ...claudeModel, costBasis: 'unknown' } } })],
    usage(5, 1, 15, 2),
    null,
  ],
  ['claude', 'once for each message, if no result comes', [claudeBlock, claudeBlock], usage(10, 2, 0, 0), null],
  [
    'codex',
    'with cached tokens apart',
    [{ type: 'turn.completed', usage: { input_tokens: 40, cached_input_tokens: 30, output_tokens: 2 } }],
    usage(10, 2, 30, 0),
    null,
  ],
  [
    'gemini',
    'with thinking as output',
    [{ type: 'result', stats: { total_tokens: 49, input_tokens: 40, cached: 30, output_tokens: 2 } }],
    usage(10, 9, 30, 0),
    null,
  ],
  ['opencode', 'over all steps', [step(0.25), step(0.25)], usage(10, 6, 30, 4), 0.5],
  ['opencode', 'with no cost for an unpriced model', [step(0)], usage(5, 3, 15, 2), null],
  [
    'cline',
    'with cached tokens apart',
    [
      {
        type: 'run_result',
        usage: { inputTokens: 44, outputTokens: 2, cacheReadTokens: 30, cacheWriteTokens: 4, totalCost: 0.5 },
      },
    ],
    usage(10, 2, 30, 4),
    0.5,
  ],
  [
    'pi',
    "with its agents'",
    [piMessage({ usage: piUsage }), { type: 'entry_appended', entry: { usage: piUsage } }],
    usage(10, 2, 30, 4),
    0.5,
  ],
];

describe("a unit's result", POSIX_ONLY, () => {
  for (const [id, what, events, ending, wait, more] of ENDINGS) {
    test(`is ${ending} when ${id} ${what}`, async () => {
      const result = await resultOf(id, events, more);
      assert.deepEqual([result.ending, result.retryAfterSeconds], [ending, wait], result.problem);
      assert.equal(result.problem === '', ending === 'finished');
    });
  }

  for (const [id, how, events, expected, costUsd] of SPENDING) {
    test(`counts what ${id} spent ${how}`, async () => {
      const result = await resultOf(id, events);
      assert.deepEqual([result.usage, result.costUsd], [expected, costUsd]);
    });
  }

  test("takes Codex's model, usage and end of limit from the logs of that session alone", async () => {
    const log = (session_id, model, input_tokens, rate_limits) =>
      [
        { type: 'session_meta', payload: { session_id } },
        { type: 'turn_context', payload: { model } },
        {
          payload: {
            type: 'token_count',
            info: { total_token_usage: { input_tokens, output_tokens: 1 } },
            rate_limits,
          },
        },
      ]
        .map((entry) => `${JSON.stringify(entry)}\n`)
        .join('');
    const files = {
      '.codex/sessions/2026/03/03/rollout-1-ours.jsonl': log('ours', 'large', 100, {
        primary: { used_percent: 100, resets_at: SECONDS_NOW + 90 },
      }),
      '.codex/sessions/2026/03/04/rollout-2-agent.jsonl': log('ours', 'small', 20),
      '.codex/sessions/2026/03/04/rollout-3-other.jsonl': log('other', 'other', 3),
    };
    const events = [
      { type: 'thread.started', thread_id: 'ours' },
      { type: 'turn.failed', error: { message: "You've hit your usage limit." } },
    ];
    const result = await resultOf('codex', events, '', files);
    assert.deepEqual([result.model, result.usage, result.retryAfterSeconds], ['large', usage(120, 2, 0, 0), 90]);
  });

  test('is read past noise and a huge line, and from a last line with no end', async () => {
    const claude = `console.log('Warning\\n[1]\\nnull\\n{"type":"assistant","message":7}\\n{"torn'); say('Kept'); say('x'.repeat(9e6));
      console.error('e'.repeat(1e6)); process.stdout.write(JSON.stringify({ type: 'result', subtype: 'success' }));`;
    const result = await withClis({ claude }).run();
    assert.deepEqual([result.ending, result.reply], ['finished', 'Kept']);
  });
});

test('lines are whole however the chunks fall', () => {
  const lines = [];
  const split = lineSplitter((line) => lines.push(line));
  for (const chunk of ['a', 'b\nc', '\n\nd\ne', 'f', '\n']) split(chunk);
  assert.deepEqual(lines, ['ab', 'c', 'd', 'ef']);
});
