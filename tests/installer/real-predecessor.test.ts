import assert from 'node:assert/strict';
import { appendFileSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { test } from 'node:test';
import { RUNTIMES } from '../../installer/runtimes/index.ts';
import { machine } from '../support/installer.ts';
import { getShitDone, offline } from '../support/other-tools.ts';
import { INSTALLER, runIn, runNode } from '../support/processes.ts';
import { snapshot, writeFiles } from '../support/sandbox.ts';

// Runs get-shit-done-cc itself, on Linux and with no network.

const skip = !process.env.GSD_PREDECESSOR && 'GSD_PREDECESSOR is not set';

/** Its `~/.gsd/defaults.json` and npm's log are outside the install, and stay. */
const filesOf = (box) =>
  Object.fromEntries(
    Object.entries(snapshot(box.outer))
      .filter(([path, text]) => text !== '/' && !/\/\.(?:gsd|npm)\//.test(path))
      .map(([path, text]) => [path, /manifest\.json$|base\.br$/.test(path) ? '' : text.replaceAll(box.outer, '')]),
  );

async function installIt(box, flags) {
  const { node, installer } = await getShitDone();
  const { program, args, env } = offline(node, [installer, ...flags], box.home);
  const { code, stderr } = await runIn(box, program, args, { env: { PATH: env.PATH } });
  assert.equal(code, 0, stderr);
  const paths = Object.keys(snapshot(box.outer));
  assert.ok(paths.includes('my home/.local/bin/gsd-sdk'));
  return dirname(
    join(
      box.outer,
      paths.find((path) => path.endsWith('gsd-file-manifest.json')),
    ),
  );
}

for (const { id } of RUNTIMES.filter((runtime) => runtime.id !== 'pi')) {
  for (const scope of ['global', 'local']) {
    test(`${id}, ${scope}: what is left is a first install, the user's edit and the user's profile`, {
      skip,
    }, async () => {
      const flags = [`--${id}`, `--${scope}`];
      const [box, fresh] = [machine(), machine()];
      const old = await installIt(box, flags);
      const workflow = 'get-shit-done/workflows/plan-phase.md';
      appendFileSync(join(old, workflow), 'Mine.\n');
      const edited = readFileSync(join(old, workflow), 'utf8');
      writeFiles(old, { 'get-shit-done/USER-PROFILE.md': 'my profile' });

      const [{ root, replaces, saved }] = await box.install(...flags);
      await fresh.install(...flags);
      assert.deepEqual([replaces, saved], ['1.42.3', [`gsd-local-patches/get-shit-done-cc/${workflow}`]]);
      assert.equal(readFileSync(join(root, saved[0]), 'utf8'), edited);
      const [found, wanted] = [box, fresh].map(filesOf);
      const profiles = [old, ...(scope === 'global' ? [root] : [])].map((each) =>
        join(each, 'get-shit-done/USER-PROFILE.md'),
      );
      for (const path of profiles) assert.equal(readFileSync(path, 'utf8'), 'my profile');
      assert.deepEqual(
        Object.keys({ ...found, ...wanted })
          .filter((path) => found[path] !== wanted[path])
          .sort(),
        [...new Set([join(root, saved[0]), ...profiles])].map((path) => relative(box.outer, path)).sort(),
      );
      const { targets } = JSON.parse((await runNode(box, [INSTALLER, '--doctor', '--json'])).stdout);
      assert.deepEqual(
        targets.flatMap(({ findings }) => findings.map(({ code }) => code)),
        ['patches_pending'],
      );
    });
  }
}
