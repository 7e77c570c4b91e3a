import { exec, execFileSync, spawn } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { INSTALLER, SDK } from './processes.ts';

const TOOLS = ['git', 'sh', 'env', 'ps', 'dirname', 'cat', 'sleep', 'grep'];

/** What the made-up CLI prints for a reply. `error` is the API's, and `refused` a shell command. */
function resultLines(given) {
  const {
    text = 'Done.',
    tokens = 100,
    cost = 0.01,
    error,
    status,
    refused,
  } = typeof given === 'string' ? { text: given } : (given ?? {});
  const modelUsage = error ? {} : { fake: { inputTokens: tokens - 10, outputTokens: 10 } };
  const denials = refused ? [{ tool_name: 'Bash', tool_input: { command: refused } }] : [];
  return [
    ...(error ? [] : [{ type: 'assistant', message: { id: 'last', content: [{ type: 'text', text }] } }]),
    {
      type: 'result',
      subtype: 'success',
      is_error: Boolean(error),
      api_error_status: status,
      result: error ?? text,
      num_turns: 1,
      modelUsage,
      total_cost_usd: cost,
      permission_denials: denials,
    },
  ];
}

/**
 * Installs GSD for Claude Code in a sandbox's home, and makes a made-up `claude` the only runtime on `box.env.PATH`.
 *
 * `play(unit)` is the model of each process. It gets `{ prompt, cwd, args, env, pid, gone, say, shell }`, and returns
 * the last message, or `{ text, tokens, cost, error, status, refused }`. Returns `{ units, errors, play }`, whose
 * `play` may be replaced.
 */
export async function fakeRuntime(box, play, { installer = INSTALLER } = {}) {
  const fake = { units: [], errors: [], play };
  const server = createServer((socket) => {
    const send = (event) => socket.write(`${JSON.stringify(event)}\n`);
    const gone = new Promise((resolve) => socket.on('error', resolve).on('close', resolve));
    createInterface({ input: socket })
      .on('error', () => undefined)
      .once('line', async (line) => {
        const told = JSON.parse(line);
        const block = (content) => send({ type: 'assistant', message: { id: 'some', content: [content] } });
        const shell = (command) => {
          block({ type: 'tool_use', name: 'Bash', input: { command } });
          return new Promise((resolve) =>
            exec(command, { cwd: told.cwd, env: told.env }, (_, stdout, stderr) => resolve(stdout + stderr)),
          );
        };
        const unit = { ...told, gone, shell, say: (text) => block({ type: 'text', text }) };
        fake.units.push(unit);
        send({ type: 'system', subtype: 'init', model: 'fake' });
        try {
          resultLines(await fake.play(unit)).forEach(send);
        } catch (error) {
          fake.errors.push(error);
          resultLines({ error: `The test's model threw: ${error.stack}` }).forEach(send);
        }
        socket.end();
      });
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve).unref());

  const bin = join(box.outer, 'bin');
  mkdirSync(bin);
  symlinkSync(process.execPath, join(bin, 'node'));
  const paths = execFileSync('sh', ['-c', TOOLS.map((name) => `command -v ${name}`).join(';')], { encoding: 'utf8' });
  for (const path of paths.trim().split('\n')) symlinkSync(path, join(bin, path.split('/').at(-1)));
  const program = join(import.meta.dirname, 'fake-claude.cjs');
  writeFileSync(join(bin, 'claude'), `#!/bin/sh\nexec node '${program}' ${server.address().port} "$@"\n`, {
    mode: 0o755,
  });
  box.env.PATH = bin;
  execFileSync(process.execPath, [installer, '--claude', '--global'], { cwd: box.root, env: box.env, stdio: 'pipe' });
  return fake;
}

/** Starts the built `gsd-sdk` with `--output stream-json`. Its stdin is closed unless it is `attended`. */
export function startRunner(box, argv, { attended = false, env = {} } = {}) {
  const child = spawn(process.execPath, [SDK, ...argv, '--output', 'stream-json'], {
    cwd: box.root,
    env: { ...box.env, ...env },
    stdio: [attended ? 'pipe' : 'ignore', 'pipe', 'pipe'],
  });
  const events = [];
  const listeners = [];
  let stderr = '';
  child.stderr.setEncoding('utf8').on('data', (text) => {
    stderr += text;
  });
  createInterface({ input: child.stdout }).on('line', (line) => {
    events.push(JSON.parse(line));
    for (const listener of listeners) listener(events.at(-1));
  });
  const ended = new Promise((resolve) =>
    child.on('close', (code, signal) => resolve({ code, signal, events, stderr, end: events.at(-1) })),
  );
  const send = (line) => child.stdin.write(`${JSON.stringify(line)}\n`);
  return {
    child,
    ended,
    send,
    /** The first event from now on that fits. */
    event: (fits) => new Promise((resolve) => listeners.push((event) => fits(event) && resolve(event))),
    /** Answers every question with what `reply` makes of it. */
    answering(reply) {
      listeners.push((event) => event.type === 'question' && send({ id: event.id, text: reply(event) }));
      return ended;
    },
  };
}
