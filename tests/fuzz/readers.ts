import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InstallError } from '../../installer/errors.ts';
import { GsdError } from '../../sdk/src/errors.ts';
import { REPO } from '../support/sandbox.ts';

const names = readdirSync(join(REPO, 'sdk/src/documents')).filter((name) => name.endsWith('.ts'));
const modules = await Promise.all(names.map((name) => import(`../../sdk/src/documents/${name}`)));

/** What `sdk/src/documents/` exports, as one object. */
export const documents = Object.assign({}, ...modules);

/** Runs `work`. A refusal gives undefined, and anything else that it throws is a fault. */
export function unlessRefused(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof InstallError || (error instanceof GsdError && error.reason !== 'unknown')) return undefined;
    throw error;
  }
}

/** The models parse a part when it is asked for. */
function askEverything(model) {
  for (const name of Object.getOwnPropertyNames(Object.getPrototypeOf(model))) unlessRefused(() => model[name]);
  return model;
}

const d = documents;

const OF_TEXT = `readConcerns critiqueText readDebugSession readDecisions readCheckpoint countRounds readGsd2Requirements
  readManifest readLabel readConflicts scanForInjection parseKeyFile secretsIn readMilestoneAudit moduleExports
  readReviews redactSecrets secretLines readRequirements openQuestions validationArchitecture readFindings
  readReviewedFiles defused withoutRoleMarkers printable isAsGenerated summaryFiles threatIds readThreats readTodo
  readTranscriptLine readUat readVerification readWorkspace titleOf readUserStory`;

const OF_MARKDOWN = 'readStateDecisions readBlockers readMetrics unitTitle';
const OF_LINES = 'readFields readTables readLabelled referenceRuns';

const each = (list, input) => list.split(/\s+/).map((name) => [name, (text) => d[name](input(text))]);

/** Every way to read a document, by name. */
export const READERS = {
  ...Object.fromEntries([
    ...each(OF_TEXT, (text) => text),
    ...each(OF_MARKDOWN, (text) => new d.Markdown(text)),
    ...each(OF_LINES, (text) => new d.Markdown(text).lines),
  ]),
  checkSoundness: (text) => d.checkSoundness('any.md', text),
  readThread: (text) => d.readThread(text, 'links'),
  readFixes: (text) => d.readFixes(text, '02-REVIEW.md'),
  readLessons: (text) => [d.readLessons(text, true), d.readLessons(text, false)],
  findLogEntry: (text) => d.findLogEntry(text, 'v1.0'),
  listedUnits: (text) => d.listedUnits(new d.Markdown(text), 'S'),
  digest: (text) => d.digest(new d.Markdown(text), { start: 0, end: text.length }, 500),
  Frontmatter: (text) => new d.Frontmatter(text).all(),
  State: (text) => askEverything(new d.State(text)),
  Summary: (text) => askEverything(new d.Summary(text)),
  Plan(text) {
    const plan = askEverything(new d.Plan(text));
    return [plan.promisedLines(), d.readArtifacts(plan.frontmatter), d.readKeyLinks(plan.frontmatter)];
  },
  Roadmap(text) {
    const roadmap = askEverything(new d.Roadmap(text));
    const parts = (phase) => [
      roadmap.successCriteria(phase),
      roadmap.requirements(phase),
      d.dependenciesOf(roadmap, phase),
      d.listedPlans(roadmap, phase),
    ];
    return [roadmap.currentPhases(), new d.RoadmapLayout(roadmap), roadmap.phases.map(parts)];
  },
};
