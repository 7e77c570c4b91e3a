import assert from 'node:assert/strict';
import fc from 'fast-check';
import { MERGED_FILES, mergePlanningFile } from '../../sdk/src/engine/merging/planning-file.ts';
import { EDITORS } from './editors.ts';
import { damaged, FORMS, form, LINE_ENDS, mutate, mutations, saved, typed } from './mutations.ts';
import { documents as d, READERS, unlessRefused } from './readers.ts';
import { EVERY_SAMPLE, SAMPLES } from './samples.ts';
import { BLOCKS, RUNS, swollen } from './shapes.ts';

/** Asserts that the start of the file and these lines, with their line ends, are all in the result and in order. */
function assertKept(lines, name, result) {
  const { start, save } = FORMS[name];
  assert.deepEqual([...result.subarray(0, start.length)], start, 'the BOM changed');
  assert.ok(start.length || result[0] !== 0xef, 'a BOM was added');
  let at = start.length;
  for (const line of lines) {
    const bytes = save(line);
    const found = result.indexOf(bytes, at);
    assert.ok(found >= 0, `this line changed: ${JSON.stringify(line)}\nin ${JSON.stringify(d.decode(result).text)}`);
    at = found + bytes.length;
  }
}

const endsIn = (text) => new Set(text.match(/\r\n|\n|\r/g));

const editing = ({ kind, owns, edit }) => ({
  runs: 250,
  input: fc.tuple(damaged(SAMPLES[kind]), form, typed),
  check([written, name, value]) {
    const { text, encoding } = d.decode(saved(written, name));
    const edited = unlessRefused(() => edit(text, value.replaceAll('\r', '')));
    const result = edited === undefined ? undefined : unlessRefused(() => d.encode(edited, encoding));
    if (!result) return;
    const isOwned = owns(text);
    const original = [...d.eachLine(written)].map(({ start, next }) => written.slice(start, next));
    const kept = [...d.eachLine(text)].filter((line) => !isOwned(line)).map(({ number }) => original[number - 1]);
    // A file with no final line end still has none when its last lines go.
    if (kept.length && !/[\r\n]$/.test(edited) && !/[\r\n]$/.test(text))
      kept.push(kept.pop().replace(/\r?\n$|\r$/, ''));
    assertKept(kept, name, result);
    if (endsIn(text).size === 1) assert.deepEqual(endsIn(edited + [...endsIn(text)]), endsIn(text), 'a new line end');
  },
});

const merging = (file, samples) => ({
  runs: 400,
  input: fc.tuple(fc.constantFrom(...samples), mutations, mutations, mutations, fc.constantFrom('LF', 'CRLF'), form),
  check([sample, common, ourSteps, theirSteps, ends, name]) {
    const start = mutate(sample, common);
    const [base, ours, theirs] = [[], ourSteps, theirSteps].map((steps) =>
      saved(LINE_ENDS[ends](mutate(start, steps)), name),
    );
    const merge = (versions) => unlessRefused(() => mergePlanningFile(MERGED_FILES.get(file), versions, 7));
    const merged = merge({ base, ours, theirs });
    // A line with no figure in it is never worked out, so if all three have it once, nobody changed it.
    const [first, ...sides] = [[], ourSteps, theirSteps].map((steps) => mutate(start, steps).split('\n').slice(0, -1));
    const isOnceIn = (lines, line) => lines.filter((other) => other === line).length === 1;
    const untouched = first.filter(
      (line) =>
        /^[#A-Z][ -~]+$/.test(line) && !/[\d:]/.test(line) && [first, ...sides].every((lines) => isOnceIn(lines, line)),
    );
    const isUniform = [[], ourSteps, theirSteps].every((steps) => !mutate(start, steps).includes('\r'));
    for (const line of merged && isUniform ? untouched : [])
      assertKept([LINE_ENDS[ends](`${line}\n`)], name, merged.bytes);
    const alone = merge({ base, ours, theirs: base });
    if (alone && !alone.conflict) assert.equal(alone.bytes.toString('latin1'), ours.toString('latin1'));
  },
});

/** At these sizes, time that grows with the square of a run's length is long enough to count as a hang. */
const swelling = (units, size, runs) => ({
  runs,
  input: fc.noShrink(
    fc.noBias(fc.tuple(fc.constantFrom(...Object.keys(SAMPLES)), fc.nat(units.length - 1), fc.nat(999))),
  ),
  check([kind, unit, place]) {
    const text = swollen(SAMPLES[kind][place % SAMPLES[kind].length], units[unit], place / 1000, size);
    for (const read of Object.values(READERS)) unlessRefused(() => read(text));
    for (const editor of Object.values(EDITORS))
      if (editor.kind === kind) unlessRefused(() => editor.edit(text, 'word'));
  },
});

export const DOCUMENT_TARGETS = {
  'long lines': swelling(RUNS, 500_000, 40),
  'many lines': swelling(BLOCKS, 100_000, 10),
  readers: {
    runs: 600,
    input: damaged(EVERY_SAMPLE),
    check(text) {
      for (const read of Object.values(READERS)) unlessRefused(() => read(text));
    },
  },
  encoding: {
    runs: 3000,
    input: fc.tuple(
      form,
      fc.uint8Array({ maxLength: 40 }),
      fc.constantFrom(undefined, 'shift_jis', 'gbk', 'windows-1251'),
    ),
    check([name, rest, codePage]) {
      const bytes = Buffer.from([...FORMS[name].start, ...rest]);
      const read = unlessRefused(() => d.decode(bytes, codePage));
      if (read) assert.deepEqual(d.encode(read.text, read.encoding), bytes);
    },
  },
  ...Object.fromEntries(Object.entries(EDITORS).map(([name, editor]) => [name, editing(editor)])),
  'merge STATE.md': merging('STATE.md', SAMPLES.state),
  'merge ROADMAP.md': merging('ROADMAP.md', SAMPLES.roadmap),
  'merge REQUIREMENTS.md': merging('REQUIREMENTS.md', SAMPLES.requirements),
};
