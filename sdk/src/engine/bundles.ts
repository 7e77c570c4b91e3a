import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Json } from '../documents/json.ts';
import { Markdown } from '../documents/markdown.ts';
import { paddedPhase } from '../documents/phase-id.ts';
import { projectInstall } from '../project/assets.ts';
import { loadConfig } from '../project/config.ts';
import { unlessMissing } from '../project/disk.ts';
import { phaseArtifacts } from '../project/phase-folders.ts';
import type { Project } from '../project/project.ts';
import { skillFiles } from './agent-skills.ts';
import { resolveModel } from './models.ts';
import { expectedFolder, type Phase } from './phases.ts';
import { slugify } from './slug.ts';

// The parts that init bundles have in common.

const GUIDANCE_FILES = ['principles.md', 'taste.md', 'anti-goals.md', 'knowledge.md', 'preferences.md'];

export interface ProjectFacts {
  project_root: string;
  agents_installed: boolean;
  missing_agents: string[];
  project_title?: string;
  project_code?: string;
  response_language?: string;
  /** The team's own instructions, for every prompt and for the command and agents named. */
  guidance_files: string[];
  /** The SKILL.md files of those agents that `agent_skills` gives any. Absent when that setting is. */
  agent_skills?: Record<string, string[]>;
}

export function agentFiles(project: Project): { folder: string; installed: string[]; missing: string[] } {
  const { agents, agentsDir } = projectInstall(project);
  const folder = resolve(project.host.assets, agentsDir);
  const present = unlessMissing(() => readdirSync(folder)) ?? [];
  const names = Object.keys(agents);
  const installed = names.filter((name) => present.includes(agents[name] ?? ''));
  return {
    folder,
    installed,
    missing: installed.length < names.length ? names.filter((name) => !installed.includes(name)) : [],
  };
}

/** `prompts` are the command and the agents that the bundle serves, without `gsd-`. */
export function projectFacts(project: Project, prompts: readonly string[]): ProjectFacts {
  const config = loadConfig(project);
  const { missing } = agentFiles(project);
  const general = project.names(project.base, 'file').filter((name) => GUIDANCE_FILES.includes(name.toLowerCase()));
  const folder = project.shared('guidance');
  const specific = (project.exists(folder) ? project.names(folder, 'file') : []).filter((name) =>
    prompts.includes(name.toLowerCase().replace(/^gsd-|\.md$/g, '')),
  );
  const description = project.read(project.shared('PROJECT.md')) ?? '';
  return {
    project_root: project.root,
    agents_installed: missing.length === 0,
    missing_agents: missing,
    project_title: new Markdown(description.slice(0, 4_000)).headings.find(({ level }) => level === 1)?.title,
    project_code: config.get('project_code') ?? undefined,
    response_language: config.get('response_language') ?? undefined,
    guidance_files: [...general, ...specific.map((name) => `guidance/${name}`)].map((name) => project.shared(name)),
    agent_skills: config.at('agent_skills') ? skillsOf(project, prompts) : undefined,
  };
}

function skillsOf(project: Project, prompts: readonly string[]): Record<string, string[]> {
  const entries = prompts.map((name): [string, string[]] => [`gsd-${name}`, skillFiles(project, name)]);
  return Object.fromEntries(entries.filter(([, files]) => files.length));
}

export interface BundleFacts extends ProjectFacts {
  commit_docs: boolean;
  text_mode: boolean;
  planning_exists: boolean;
  /** The model of each agent that the caller named. */
  agent_models?: Record<string, string>;
}

/** What ends every bundle. `chosen` is what `--for` named, and takes the place of the bundle's `usual` prompts. */
export function bundleFacts(project: Project, chosen: string[] | undefined, usual: readonly string[]): BundleFacts {
  const config = loadConfig(project);
  const named = chosen
    ?.flatMap((word) => word.toLowerCase().split(/[\s,]+/))
    .flatMap((word) => word.replace(/^[/$]?gsd[-:]|\.md$/g, '') || []);
  const models = named?.flatMap((name) => {
    const { model, unknown_agent } = resolveModel(project, name);
    return unknown_agent ? [] : [[`gsd-${name}`, model]];
  });
  return {
    commit_docs: config.get('commit_docs'),
    text_mode: config.get('workflow.text_mode'),
    planning_exists: project.hasPlanning,
    agent_models: models && Object.fromEntries(models),
    ...projectFacts(project, named ?? usual),
  };
}

export const modelOf = (project: Project, agent: string): string => resolveModel(project, agent).model;

export type RootFileFacts = Record<`${'project' | 'roadmap' | 'state' | 'requirements'}_path`, string> &
  Record<`${'project' | 'roadmap' | 'state'}_exists`, boolean>;

export function rootFileFacts(project: Project): RootFileFacts {
  const description = project.shared('PROJECT.md');
  const roadmap = project.scoped('ROADMAP.md');
  const state = project.scoped('STATE.md');
  return {
    project_exists: project.exists(description),
    roadmap_exists: project.exists(roadmap),
    state_exists: project.exists(state),
    project_path: description,
    roadmap_path: roadmap,
    state_path: state,
    requirements_path: project.scoped('REQUIREMENTS.md'),
  };
}

export function clockFacts({ host }: Project): { date: string; timestamp: string } {
  const timestamp = host.now().toISOString();
  return { date: timestamp.slice(0, 10), timestamp };
}

/** The setting as it is stored. Some files hold a number there. */
export function parallelization(project: Project): Json {
  const config = loadConfig(project);
  const stored = config.at('parallelization');
  return typeof stored === 'number' ? stored : config.get('parallelization');
}

export interface PhaseFacts {
  phase_found: boolean;
  phase_dir: string | null;
  phase_number: string | null;
  phase_name: string | null;
  phase_slug: string | null;
  expected_phase_dir: string | null;
  padded_phase: string | null;
}

/** With a folder, the number and name are the folder's; without one, the roadmap's. */
export async function phaseFacts(project: Project, phase: Phase | undefined): Promise<PhaseFacts> {
  const folder = phase?.folder;
  // A name that was cut to length can leave its folder ending in a hyphen.
  const slug = folder?.slug.endsWith('-') ? folder.slug.replace(/-+$/, '') : folder?.slug;
  return {
    phase_found: phase !== undefined,
    phase_dir: folder?.path ?? null,
    phase_number: phase?.id.text ?? null,
    phase_name: folder?.slug || phase?.name || null,
    phase_slug: slug || (phase?.name ? await slugify(phase.name) : null),
    expected_phase_dir: phase && !folder ? await expectedFolder(project, phase) : null,
    padded_phase: phase ? paddedPhase(phase.id) : null,
  };
}

export type ArtifactPaths = Partial<
  Record<'context_path' | 'research_path' | 'verification_path' | 'uat_path' | 'reviews_path', string>
>;

export function artifactPaths(project: Project, phase: Phase | undefined): ArtifactPaths {
  const first = (kind: string): string | undefined => phaseArtifacts(project, phase?.folder?.path, kind)[0];
  return {
    context_path: first('CONTEXT'),
    research_path: first('RESEARCH'),
    verification_path: first('VERIFICATION'),
    uat_path: first('UAT'),
    reviews_path: first('REVIEWS'),
  };
}
