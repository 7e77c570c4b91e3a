import { request as http } from 'node:http';
import { request as https } from 'node:https';
import { type Json, tryJson } from '../../documents/json.ts';
import { clip, oneLine } from '../../documents/safe-text.ts';
import type { Server } from '../../engine/plan-review/reviewers.ts';
import { errorCode, GsdError } from '../../errors.ts';
import { loadConfig } from '../../project/config.ts';
import type { Project } from '../../project/project.ts';
import { listAt, numberAt, textAt } from '../launch/events.ts';
import type { UnitRequest, UnitResult } from '../launch/runtime.ts';
import { NO_USAGE } from '../launch/tally.ts';
import type { Worker } from '../unit.ts';

const MAX_REPLY_BYTES = 4 * 1024 * 1024;

/** `fetch` gives up after five minutes without headers, which a local model can take. No redirect is followed. */
function exchange(url: URL, body: Json | undefined, signal: AbortSignal): Promise<Json | undefined> {
  return new Promise((resolve, reject) => {
    const options = {
      method: body ? 'POST' : 'GET',
      headers: { 'content-type': 'application/json' },
      agent: false,
      signal,
    };
    const request = (url.protocol === 'https:' ? https : http)(url, options, (response) => {
      const chunks: Buffer[] = [];
      let size = 0;
      response.on('error', reject).on('data', (chunk: Buffer) => {
        size += chunk.length;
        if (size > MAX_REPLY_BYTES) response.destroy(new Error('sent more than the limit of 4 MB'));
        else chunks.push(chunk);
      });
      response.on('end', () => {
        const text = Buffer.concat(chunks).toString();
        if (response.statusCode === 200) resolve(tryJson(text));
        else reject(new Error(`answered with status ${response.statusCode}: ${clip(oneLine(text), 300)}`));
      });
    });
    request.on('error', reject).end(body && JSON.stringify(body));
  });
}

async function complete(
  base: string,
  server: Server,
  { prompt, model: asked, signal }: UnitRequest,
): Promise<UnitResult> {
  const models = asked
    ? [asked]
    : listAt(await exchange(new URL(`${base}/models`), undefined, signal), 'data').map((each) => textAt(each, 'id'));
  const model = asked ?? models.find((id) => id && !/embed/i.test(id));
  if (!model) throw new Error(`lists no model. Load one, or name it in review.models.${server}`);
  const body = { model, stream: false, messages: [{ role: 'user', content: prompt }] };
  const answer = await exchange(new URL(`${base}/chat/completions`), body, signal);
  const [choice] = listAt(answer, 'choices');
  if (!choice) throw new Error('did not answer in the form of a chat completion');
  const tokens = (key: string): number => numberAt(answer, 'usage', key);
  const wasCut = textAt(choice, 'finish_reason') === 'length';
  return {
    ending: wasCut ? 'error' : 'finished',
    problem: wasCut ? 'The reply was cut off at the length limit. Give the model a larger context.' : '',
    reply: textAt(choice, 'message', 'content'),
    model: textAt(answer, 'model') || model,
    usage: { ...NO_USAGE, input_tokens: tokens('prompt_tokens'), output_tokens: tokens('completion_tokens') },
    costUsd: null,
  };
}

/** A server that speaks OpenAI's chat API. It is sent no key. */
export function openModelServer(project: Project, server: Server): Worker {
  const setting = `review.${server}_host` as const;
  const host = loadConfig(project).get(setting);
  const url = URL.canParse(host) ? new URL(host) : undefined;
  if (!url || !['http:', 'https:'].includes(url.protocol) || url.username || url.password)
    throw new GsdError(
      'config_invalid_value',
      `${setting} should be an address that starts with http:// or https://, with no password in it.`,
    );
  const base = `${url.origin}${url.pathname.replace(/(?:\/v1)?\/?$/, '')}/v1`;
  return {
    id: server,
    run: (request) =>
      complete(base, server, request).catch((error: Error): UnitResult => {
        const code = errorCode(error);
        const problem = `${url.host} ${code ? `could not be reached (${code}). Start it, or correct ${setting}` : error.message}.`;
        const ending = request.signal.aborted ? 'stopped' : 'error';
        return { ending, problem, reply: '', model: null, usage: NO_USAGE, costUsd: null };
      }),
  };
}
