import { GsdError } from '../../errors.ts';
import { projectInstall } from '../../project/assets.ts';
import { loadConfig } from '../../project/config.ts';
import type { Project } from '../../project/project.ts';

const RUNTIMES = ['claude', 'codex', 'gemini', 'opencode', 'cline', 'pi'] as const;
/** As the settings spell them. A flag has a hyphen for the underscore. */
const SERVERS = ['ollama', 'lm_studio', 'llama_cpp'] as const;
const REVIEWERS = [...RUNTIMES, ...SERVERS];

export type Server = (typeof SERVERS)[number];
export type Reviewer = (typeof REVIEWERS)[number];

export const isServer = (reviewer: Reviewer): reviewer is Server => SERVERS.some((server) => server === reviewer);
export const flagOf = (reviewer: string): string => `--${reviewer.replace('_', '-')}`;

export type ReviewerFlags = Partial<
  Record<(typeof RUNTIMES)[number] | 'ollama' | 'lmStudio' | 'llamaCpp' | 'qwen' | 'cursor' | 'all', boolean>
>;

/** The reviewers that have a flag of their own. */
export function flaggedReviewers(flags: ReviewerFlags): Reviewer[] {
  const refused = (['qwen', 'cursor'] as const).find((name) => flags[name]);
  if (refused)
    throw new GsdError(
      'usage',
      `--${refused} is not supported: the runner cannot hold that CLI to reading. Choose from ${REVIEWERS.map(flagOf).join(', ')}.`,
    );
  const given = { ...flags, lm_studio: flags.lmStudio, llama_cpp: flags.llamaCpp };
  return REVIEWERS.filter((reviewer) => given[reviewer]);
}

function defaultReviewers(project: Project): Reviewer[] {
  return loadConfig(project)
    .get('review.default_reviewers')
    .flatMap((name) => {
      const reviewer = REVIEWERS.find((known) => known === name.trim().toLowerCase().replace('-', '_'));
      if (!reviewer)
        project.host.warn(
          `review.default_reviewers names ${JSON.stringify(name)}, which is none of ${REVIEWERS.join(', ')}. It is left out.`,
        );
      return reviewer ?? [];
    });
}

/** The flags' reviewers, else the project's defaults, else those installed. Only its own flag brings the caller in. */
export function chooseReviewers(project: Project, flags: ReviewerFlags, installed: readonly Reviewer[]): Reviewer[] {
  const flagged = flaggedReviewers(flags);
  const useDefaults = !flags.all && loadConfig(project).get('review.default_reviewers').length > 0;
  if (flagged.length && !flags.all) return flagged;
  const { runtime: caller } = projectInstall(project);
  const others = (useDefaults ? defaultReviewers(project) : installed).filter((reviewer) => reviewer !== caller);
  const chosen = [...new Set([...flagged, ...others])];
  if (chosen.length) return chosen;
  const cause = useDefaults
    ? 'review.default_reviewers names no other reviewer'
    : `no other of ${RUNTIMES.join(', ')} is on PATH`;
  const own = RUNTIMES.find((runtime) => runtime === caller);
  throw new GsdError(
    'runtime_unavailable',
    `There is nobody to review: ${cause}. Install another runtime, or name a local server (${SERVERS.map(flagOf).join(', ')})${own ? `, or pass --${own} for a fresh session of this one` : ''}.`,
  );
}

/** `review.models.<reviewer>`. Other GSD tools allow a command line there, which is never run. */
export function reviewerModel(project: Project, reviewer: Reviewer): string | undefined {
  const config = loadConfig(project);
  const value = config.at('review', 'models', reviewer) ?? config.at('review', 'models', reviewer.replace('_', '-'));
  if (value === undefined || value === null || value === '') return undefined;
  if (typeof value === 'string' && /^[^\s-]\S*$/.test(value)) return value;
  project.host.warn(`review.models.${reviewer} should be a model's name and nothing else, so it is not used.`);
  return undefined;
}
