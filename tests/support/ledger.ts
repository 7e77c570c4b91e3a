import { JOURNAL_FILE } from '../../sdk/src/engine/ledger/journal.ts';
import { findProject } from '../../sdk/src/project/open.ts';
import { NOW, project } from './project.ts';
import { DIST } from './sandbox.ts';

const entry = (type, defaults) => (more) => ({ at: NOW, run: 'r1', type, ...defaults, ...more });
const TASK = { task: 'execute 01-01', kind: 'execute', phase: '01', agent: 'gsd-executor' };
const MODEL = { runtime: 'claude', model: 'sonnet' };

export const usage = (input, output = 0, cacheRead = 0, cacheWrite = 0) => ({
  input_tokens: input,
  output_tokens: output,
  cache_read_tokens: cacheRead,
  cache_write_tokens: cacheWrite,
});

/** Journal entries, each with fields that a test can replace. */
export const line = {
  started: entry('run_started', {
    format: 1,
    verb: 'auto',
    request: 'auto',
    runtime: 'claude',
    control: 'autonomous',
    permissions: 'normal',
    pid: 2 ** 30,
  }),
  ended: entry('run_ended', { outcome: 'done', message: 'All phases are complete.' }),
  task: entry('task', { ...TASK, state: 'running' }),
  unit: entry('unit', {
    ...TASK,
    ...MODEL,
    attempt: 1,
    duration_ms: 1000,
    usage: usage(100, 10),
    cost_usd: 0.1,
    ending: 'finished',
  }),
  verdict: entry('verdict', { ...TASK, gate: 'summary', verdict: 'passed' }),
  trial: entry('trial', { ...TASK, ...MODEL, success: true }),
  question: entry('question', { id: 'q1', wants: 'approval', task: TASK.task, text: 'Go on?' }),
  answer: entry('answer', { id: 'q1', text: 'yes' }),
};

/** A string stands as it is. */
export const journalOf = (entries) =>
  entries.map((each) => `${typeof each === 'string' ? each : JSON.stringify(each)}\n`).join('');

/** A project with these entries in its journal. `open()` gives its `Project`. */
export function journalled(entries, files = {}) {
  const p = project({ '.planning/': '', ...files, ...(entries.length ? { [JOURNAL_FILE]: journalOf(entries) } : {}) });
  const host = { cwd: p.root, home: p.home, env: p.env, assets: DIST, now: () => new Date(NOW), warn() {} };
  return Object.assign(p, { open: () => findProject(host) });
}
