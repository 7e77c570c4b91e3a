import { chmodSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { findProject } from '../../sdk/src/project/open.ts';
import { openRuntime } from '../../sdk/src/run/launch/open.ts';
import { machine } from './installer.ts';
import { NOW } from './project.ts';
import { DIST, writeFiles } from './sandbox.ts';

const PRELUDE = `const fs = require('node:fs');
const { spawn } = require('node:child_process');
const print = (...events) => { for (const event of events) console.log(JSON.stringify(event)); };
const say = (text) => print({ type: 'assistant', message: { content: [{ type: 'text', text }] } });
const succeed = () => print({ type: 'result', subtype: 'success', num_turns: 1 });
`;

/** A scratch machine whose PATH holds nothing but made-up CLIs, each given as the source of a Node script. */
export function withClis(sources, homeFiles = {}) {
  const box = machine(homeFiles);
  const [bin, temp] = [join(box.outer, 'bin'), join(box.outer, 'temp')];
  mkdirSync(temp);
  for (const [name, source] of Object.entries(sources)) {
    writeFiles(bin, { [name]: `#!${process.execPath}\n${PRELUDE}${source}` });
    chmodSync(join(bin, name), 0o755);
  }
  const warnings = [];
  const env = { PATH: bin, HOME: box.home, TMPDIR: temp };
  const host = {
    cwd: box.root,
    home: box.home,
    env,
    assets: DIST,
    now: () => new Date(NOW),
    warn: warnings.push.bind(warnings),
  };
  const open = (choice = {}, platform = { platform: 'linux', uid: 1000 }) =>
    openRuntime(findProject(host), { permissions: 'normal', ...choice }, platform);
  const idle = { prompt: 'Go', cwd: box.root, signal: new AbortController().signal, onActivity() {}, onSpending() {} };
  return {
    ...box,
    bin,
    temp,
    host,
    warnings,
    open,
    run: (request, choice) => open(choice).run({ ...idle, ...request }),
  };
}

export const POSIX_ONLY = { skip: process.platform === 'win32' && 'the made-up CLIs start with #!' };
