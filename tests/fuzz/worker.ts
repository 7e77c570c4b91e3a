// Runs the properties. Before each case it tells the watching process, which alone can notice a hang.
import { openSync, writeSync } from 'node:fs';
import fc from 'fast-check';
import { DOCUMENT_TARGETS } from './document-targets.ts';
import { JSON_TARGETS } from './json-targets.ts';

const { seed, times, only, path, progress } = JSON.parse(process.argv[2]);
const TARGETS = { ...DOCUMENT_TARGETS, ...JSON_TARGETS };

if (only && !Object.hasOwn(TARGETS, only)) {
  console.error(`There is no target "${only}". Use one of: ${Object.keys(TARGETS).join(', ')}.`);
  process.exit(1);
}

// Each note is written over the last and ends in a NUL, since emptying the file would cost more than a case does.
const notes = openSync(progress, 'r+');

for (const [name, { runs, input, check }] of Object.entries(only ? { [only]: TARGETS[only] } : TARGETS)) {
  const replay = `npm run test:fuzz -- --seed ${seed} --times ${times} --only '${name}'`;
  let count = 0;
  const property = fc.asyncProperty(input, async (value) => {
    writeSync(notes, `${name}, case ${++count}: ${JSON.stringify(value)}\nReplay it with: ${replay}\0`, 0);
    await check(value);
  });
  const result = await fc.check(property, { seed, path, numRuns: runs * times });
  console.log(`${result.failed ? '✖' : '✔'} ${name} (${result.numRuns} cases)`);
  if (!result.failed) continue;
  process.exitCode = 1;
  console.log(`${result.errorInstance.stack}\nInput: ${JSON.stringify(result.counterexample[0])}`);
  console.log(`Replay it with: ${replay} --path ${result.counterexamplePath}\n`);
}
