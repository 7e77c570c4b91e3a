// Runs many queries through the built library in one process, each on the same project, and prints a line for each.
const fs = require('node:fs');
const { createHash } = require('node:crypto');
const { join, relative, sep } = require('node:path');

const { library, outer, root, home, pristine, disk, calls } = JSON.parse(fs.readFileSync(process.argv[2], 'utf8'));
const { readFileSync } = fs;
const FILLER = join(outer, 'filler');

let opened;
fs.readFileSync = (path, ...rest) => {
  if (typeof path === 'string') opened?.add(relative(root, path).replaceAll('\\', '/'));
  return readFileSync(path, ...rest);
};
const { createSdk } = require(library);

/** git's objects and index change when it merely looks. Its refs say whether it did anything. */
const isNoise = (path) => /[\\/]\.git[\\/](?!refs|HEAD|worktrees)/.test(path) || path === FILLER;

const hashes = new Map();

function contentOf(path) {
  const { size, ino, ctimeNs } = fs.statSync(path, { bigint: true });
  const stamp = `${path} ${size} ${ino} ${ctimeNs}`;
  if (size < 1e6 && !hashes.has(stamp)) hashes.set(stamp, createHash('sha1').update(readFileSync(path)).digest('hex'));
  return hashes.get(stamp) ?? stamp;
}

function look(folder = outer, found = new Map()) {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const path = folder + sep + entry.name;
    if (isNoise(path)) continue;
    if (entry.isDirectory()) look(path, found.set(path, '/'));
    else found.set(path, entry.isSymbolicLink() ? fs.readlinkSync(path) : contentOf(path));
  }
  return found;
}

function restore(paths) {
  fs.rmSync(FILLER, { force: true });
  for (const path of paths) {
    const original = join(pristine, relative(outer, path));
    fs.rmSync(path, { recursive: true, force: true });
    if (fs.existsSync(original)) fs.cpSync(original, path, { recursive: true });
  }
}

function spoil({ path, text, size, link }) {
  const full = join(root, path);
  fs.rmSync(full);
  if (link) fs.symlinkSync(link, full);
  else fs.writeFileSync(full, text);
  if (size) fs.truncateSync(full, size);
}

function fillDisk(blocksLeft) {
  fs.rmSync(FILLER, { force: true });
  const { bavail, bsize } = fs.statfsSync(outer);
  fs.writeFileSync(FILLER, Buffer.alloc((bavail - blocksLeft) * bsize));
}

async function run({ name, input, spoilt, blocksLeft }) {
  if (spoilt) spoil(spoilt);
  if (blocksLeft !== undefined) fillDisk(blocksLeft);
  const before = look();
  const warnings = [];
  const now = () => new Date('2026-03-04T10:20:30Z');
  const sdk = createSdk({ cwd: root, home, now, onWarning: (text) => warnings.push(text) });
  opened = new Set();
  const outcome = await sdk.query(name, input).then(
    (result) => ({ result: JSON.stringify(result) }),
    ({ reason, message }) => ({ reason, message }),
  );
  const read = [...opened];
  opened = undefined;
  const after = look();
  const changed = [...new Set([...before.keys(), ...after.keys()])]
    .filter((path) => before.get(path) !== after.get(path))
    .map((path) => relative(root, path).replaceAll('\\', '/'));
  const touched = changed.some((path) => path.startsWith('.git')) ? ['.', ...changed] : changed;
  restore([...touched, ...(spoilt ? [spoilt.path] : [])].map((path) => join(root, path)));
  return { ...outcome, warnings, read, changed };
}

(async () => {
  if (disk === 'small') restore([root, home]);
  for (const call of calls) process.stdout.write(`${JSON.stringify(await run(call))}\n`);
})();
