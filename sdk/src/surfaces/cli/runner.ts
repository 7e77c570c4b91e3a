import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { decode } from '../../documents/encoding.ts';
import { CONTROLS, PERMISSIONS, type RunOutcome } from '../../engine/ledger/entry.ts';
import { GsdError, inFile } from '../../errors.ts';
import { kindOf } from '../../project/disk.ts';
import type { Host } from '../../project/host.ts';
import { openProject } from '../../project/open.ts';
import { type Fields, type InputOf, integer, oneOf, optional, text, toggle } from '../../query/input.ts';
import { RUNTIME_IDS } from '../../run/launch/runtime.ts';
import { preview } from '../../run/preview.ts';
import { DEFAULT_GRACE_MS, parseDuration, type RunSettings } from '../../run/settings.ts';
import { carryOutOrder, placeOrder, type Work } from '../../run/start.ts';
import { asJson } from './output.ts';
import { attend, OUTPUTS } from './runner-attendant.ts';
import { previewText, resultText } from './runner-text.ts';
import { verbInput } from './verb-input.ts';
import type { VerbCall } from './verbs.ts';

// `gsd-sdk run`, `init` and `auto`.

export const EXIT_CODES: Record<RunOutcome, number> = {
  done: 0,
  failed: 1,
  blocked: 10,
  cancelled: 11,
  exhausted: 12,
  stuck: 13,
};

const MOST_IDEA_BYTES = 500_000;

const commonFields = () =>
  ({
    runtime: optional(
      oneOf(RUNTIME_IDS, 'Whose CLI does the work; by default, the one that this copy is installed for'),
    ),
    control: optional(oneOf(CONTROLS, 'Approve each step, only the important ones (the default), or none')),
    permissions: optional(oneOf(PERMISSIONS, 'What a unit may do; normal by default')),
    output: optional(oneOf(OUTPUTS, 'Live progress (the default), one result, or an event on each line')),
    model: optional(text('For every unit, in place of the settings')),
    maxBudget: optional(text('Stop at this many dollars')),
    maxTokens: optional(integer('Stop at this many tokens, cached ones included', 1)),
    timeout: optional(text('Stop after this long, such as 90s, 20m or 2h')),
    grace: optional(text('How long a unit has to finish after a request to stop; 5m by default')),
    dryRun: toggle('Say what would run, and start nothing'),
  }) satisfies Fields;

type Common = InputOf<ReturnType<typeof commonFields>>;

function settingsOf({ control = 'assisted', permissions = 'normal', ...given }: Common): RunSettings {
  const maxCostUsd = given.maxBudget === undefined ? undefined : Number(given.maxBudget.replace(/^\$/, ''));
  if (maxCostUsd !== undefined && !(maxCostUsd > 0 && Number.isFinite(maxCostUsd)))
    throw new GsdError(
      'usage',
      `--max-budget is ${JSON.stringify(given.maxBudget)}. Give dollars above 0, such as 2.50.`,
    );
  const timeoutMs = given.timeout === undefined ? undefined : parseDuration(given.timeout, '--timeout');
  if (timeoutMs === 0) throw new GsdError('usage', '--timeout is 0. Leave it out for no limit.');
  const graceMs = given.grace === undefined ? DEFAULT_GRACE_MS : parseDuration(given.grace, '--grace');
  return { control, permissions, model: given.model, maxCostUsd, maxTokens: given.maxTokens, timeoutMs, graceMs };
}

async function start(call: VerbCall, input: Common, work: Work): Promise<number> {
  const { output = 'text' } = input;
  const settings = settingsOf(input);
  const order = await placeOrder(openProject(call.host, call.flags.workstream), work, input.runtime, settings);
  if (input.dryRun) {
    const outline = preview(order);
    const forms = { text: previewText, json: asJson, 'stream-json': JSON.stringify };
    call.stdout(`${forms[output](outline)}\n`);
    return 0;
  }
  const attendance = attend(call, output);
  const result = await carryOutOrder(order, attendance.attendant, attendance.watch).finally(attendance.leave);
  if (output === 'json') call.stdout(`${asJson({ ...result, reply: attendance.lastReply() })}\n`);
  if (output === 'text') call.stdout(resultText(result));
  return EXIT_CODES[result.outcome];
}

export async function runVerb(call: VerbCall): Promise<number> {
  const input = verbInput(call, {
    name: 'run',
    summary: 'Runs one command or task in a fresh headless process, and checks what it left.',
    input: { request: text("Such as '/gsd-plan-phase 3 --skip-research', or a task in your words"), ...commonFields() },
    positional: ['...request'],
  });
  return input ? start(call, input, { verb: 'run', request: input.request }) : 0;
}

function readIdea({ cwd, env }: Host, typed: string | undefined): string {
  if (typed !== undefined && !typed.startsWith('@')) return typed;
  const path = typed && resolve(cwd, typed.slice(1));
  if (path && kindOf(path) !== 'file') throw new GsdError('file_not_found', `${path} is not a file.`);
  const bytes = path ? readFileSync(path) : process.stdin.isTTY ? Buffer.alloc(0) : readFileSync(0);
  const source = path ?? 'The idea';
  if (bytes.length > MOST_IDEA_BYTES)
    throw new GsdError('limit_exceeded', `${source} has over ${MOST_IDEA_BYTES} bytes. Give a shorter description.`);
  const idea = inFile(source, () => decode(bytes, env.GSD_ENCODING).text).trim();
  if (idea) return idea;
  throw new GsdError(
    'sdk_missing_arg',
    `${source} is empty. Say what to build: gsd-sdk init @brief.md, or init '<text>'.`,
  );
}

export async function initVerb(call: VerbCall): Promise<number> {
  const input = verbInput(call, {
    name: 'init',
    summary: 'Starts a project from a description, with no questions: PROJECT.md, the requirements and the roadmap.',
    input: { idea: optional(text('The description, or @file; standard input by default')), ...commonFields() },
    positional: ['...idea'],
  });
  return input ? start(call, input, { verb: 'init', idea: readIdea(call.host, input.idea) }) : 0;
}

export async function autoVerb(call: VerbCall): Promise<number> {
  const input = verbInput(call, {
    name: 'auto',
    summary: 'Takes each remaining phase through discussion, planning, execution, review and verification.',
    input: {
      from: optional(text('The first phase')),
      to: optional(text('The last phase')),
      only: optional(text('This phase alone')),
      ...commonFields(),
    },
  });
  return input ? start(call, input, { verb: 'auto', range: { phase: input.only, from: input.from, to: input.to } }) : 0;
}
