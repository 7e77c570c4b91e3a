import { basename, dirname } from 'node:path';

// What a rule may check in a project's files. It is read with plain patterns, apart from the SDK's own readers.

export const unpadded = (id) =>
  String(id)
    .replace(/^0+(?=\d)/, '')
    .toUpperCase();
export const escaped = (text) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

/** Letters and digits alone, so that texts can be compared whatever their quoting, case and separators. */
export const letters = (text) =>
  String(text)
    .toLowerCase()
    .replace(/[^a-z\d]/g, '');

function foldersOf(files, base) {
  return files.paths
    .filter((path) => dirname(path) === `${base}/phases` && files.entries.get(path) === null)
    .map((path) => {
      const names = files.paths.filter((each) => dirname(each) === path).map((each) => basename(each));
      const undated = names.map((name) => name.replace(/-\d{4}-\d\d-\d\d\.md$/, '.md'));
      const stems = (ending) =>
        undated.filter((name) => name.endsWith(ending)).map((name) => name.slice(0, -ending.length));
      const [plans, summaries] = [stems('PLAN.md'), stems('SUMMARY.md')];
      const isLone = plans.length === 1 && summaries.length === 1;
      const id = (stem) =>
        /^.*?\d+[A-Z]?(\.\d+)*-\d+[A-Z]?(?=-)/i.exec(stem.replace(/^([A-Z]+-)+/, ''))?.[0].toUpperCase() ?? stem;
      const executed = isLone ? 1 : plans.filter((plan) => summaries.map(id).includes(id(plan))).length;
      // `uneven`: the plans and the summaries do not pair up by name.
      return {
        name: basename(path),
        path,
        names,
        plans,
        summaries,
        executed,
        uneven: plans.join() !== summaries.join(),
      };
    });
}

export function evidenceOf(files, subjects) {
  const { base } = subjects;
  const [roadmap, state] = ['ROADMAP.md', 'STATE.md'].map((name) => files.text(`${base}/${name}`));
  const folders = foldersOf(files, base);
  const rootConfig = files.text('.planning/config.json');
  const linesAbout = (id) => {
    const about = new RegExp(`(Phase |^\\| *)0*${escaped(unpadded(id))}(?!\\w|\\.\\d)`, 'i');
    return roadmap.split('\n').filter((line) => about.test(line));
  };
  const foldersFor = (id) => folders.filter(({ name }) => `${unpadded(name)}-`.startsWith(`${unpadded(id)}-`));
  const prose = new Map();
  return {
    files,
    subjects,
    roadmap,
    state,
    folders,
    foldersFor,
    linesAbout,
    config: rootConfig ? JSON.parse(rootConfig) : undefined,
    isUneven: (id) => foldersFor(id).some(({ uneven }) => uneven),
    someUneven: folders.some(({ uneven }) => uneven),
    /** A folder's id has a prefix or a letter, such as `API-02` or `36A`. */
    hasCustomIds: folders.some(({ name }) => !/^\d+(\.\d+)*-/.test(name)),
    /** Folders whose number is this bare one, after a prefix. */
    prefixedFolders: (id) =>
      folders.filter(({ name }) => new RegExp(`^([A-Z]+-)+0*${escaped(unpadded(id))}-`).test(name)),
    /** The roadmap says so by a box, a mark or a word, on a line about the phase. */
    isClosed: (id) => linesAbout(id).some((line) => /\[x\]|✅|complete|done|shipped|deferred/i.test(line)),
    /** STATE.md names no milestone, and the roadmap has none under way. */
    betweenMilestones: !/^milestone:/m.test(state) && /shipped/i.test(roadmap) && !/🚧|in progress/i.test(roadmap),

    /** Whether a text is in one of the files whose path has this ending. */
    says(ending, text) {
      if (!prose.has(ending))
        prose.set(
          ending,
          letters(
            files.paths
              .filter((path) => path.endsWith(ending))
              .map(files.text)
              .join(),
          ),
        );
      return prose.get(ending).includes(letters(text));
    },
  };
}
