import { didYouMean } from '../../engine/nearest.ts';
import { pageOfText, pageTrailer } from '../../engine/paging.ts';
import { CALL_VARIABLE, withSdkCall } from '../../engine/sdk-call.ts';
import { GsdError } from '../../errors.ts';
import { promptNames, readPrompt } from '../../project/assets.ts';
import type { Host } from '../../project/host.ts';
import { ownPlace } from '../../project/install-record.ts';
import { defineQuery } from '../define.ts';
import { page, text } from '../input.ts';

const FOLDERS = ['', 'commands/', 'workflows/', 'agents/', 'references/', 'templates/'];

function forCaller(prompt: string, host: Host): string {
  const call = host.env[CALL_VARIABLE];
  const place = call && ownPlace(host);
  return place ? withSdkCall(prompt, place, call) : prompt;
}

export const get = defineQuery({
  name: 'prompt.get',
  summary: 'A command, workflow, agent, reference or template, compiled for the runtime whose copy was called.',
  input: { name: text('Such as plan-phase/gaps, gsd-planner or templates/context'), page: page() },
  positional: ['name'],
  run(input, { host }) {
    const bare = input.name.replace(/\.md$/, '');
    for (const name of FOLDERS.flatMap((folder) =>
      [bare, bare.replace(/^gsd-/, ''), `gsd-${bare}`].map((each) => folder + each),
    )) {
      const prompt = readPrompt(host, name);
      if (prompt !== undefined) return { name, ...pageOfText(forCaller(prompt, host), input.page ?? 1) };
    }
    const known = promptNames(host).map((name) => name.replace(/^(?:commands|workflows|agents)\//, ''));
    throw new GsdError(
      'prompt_not_found',
      `No prompt named "${input.name}" is installed in ${host.assets}.${didYouMean(bare, known)}`,
    );
  },
  raw: (result) => result.text.trimEnd() + pageTrailer(result),
});
