import assert from 'node:assert/strict';
import { fakeRuntime, startRunner } from './fake-runtime.ts';
import { project } from './project.ts';
import { setUpLarder, team } from './scripted-team.ts';

/** The settings that leave only the planner, the executors and the verifier. */
export const LEAN = { skip_discuss: true, plan_check: false, code_review: false };

/** The two-phase project, with a made-up CLI whose model is `team(roles)`. */
export async function staffed(roles = {}, workflow = LEAN, settings = {}) {
  const box = await setUpLarder(project(), workflow, settings);
  const play = team(roles);
  const fake = await fakeRuntime(box, play);
  const start = (argv, options) => startRunner(box, argv, options);
  async function finish(ended) {
    const run = await ended;
    assert.deepEqual(fake.errors, []);
    return run;
  }
  return Object.assign(box, {
    fake,
    log: play.log,
    start,
    sdk: (argv, options) => finish(start(argv, options).ended),
    auto: (...flags) => box.sdk(['auto', '--control', 'autonomous', ...flags]),
    attended: (argv, reply) => finish(start(argv, { attended: true }).answering(reply)),
  });
}

export function assertEnded({ code, end, stderr }, outcome, message = /./) {
  const codes = { done: 0, failed: 1, blocked: 10, cancelled: 11, exhausted: 12, stuck: 13 };
  assert.deepEqual([end?.type, end?.outcome, code], ['run_ended', outcome, codes[outcome]], end?.message ?? stderr);
  assert.match(end.message, message);
}

export const ofType = ({ events }, type) => events.filter((event) => event.type === type);

export const statesOf = (run, task) =>
  ofType(run, 'task').flatMap((event) => (event.task === task ? [event.state] : []));

export const failedGates = (run) =>
  ofType(run, 'verdict').flatMap(({ task, gate, verdict }) => (verdict === 'failed' ? [`${task}: ${gate}`] : []));

export function deferred() {
  const handles = {};
  handles.promise = new Promise((resolve) => {
    handles.resolve = resolve;
  });
  return handles;
}
