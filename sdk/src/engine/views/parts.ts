import { toGsdError } from '../../errors.ts';
import { parseConfig } from '../../project/config.ts';
import { phaseFolders } from '../../project/phase-folders.ts';
import { loadRoadmap, loadState } from '../../project/planning-files.ts';
import { type FolderEntry, Project } from '../../project/project.ts';

/** Why a part of a view is missing or incomplete. `part` is that part's key. */
export interface Problem {
  part: string;
  message: string;
}

/** A project as it would be without some of its files, and with some folders empty. */
class Without extends Project {
  private readonly absent: readonly string[];

  constructor(project: Project, absent: readonly string[]) {
    super(project.host, project);
    this.absent = absent;
  }

  override readAsIs(path: string): string | undefined {
    return this.absent.includes(path) ? undefined : super.readAsIs(path);
  }

  override list(folder: string): FolderEntry[] {
    return this.absent.includes(folder) ? [] : super.list(folder);
  }
}

/** Builds a view part by part, so that a file that cannot be read spoils only what rests on it. */
export class Parts {
  readonly problems: Problem[] = [];
  /** What `readable` has left out. */
  readonly absent: string[] = [];

  note(part: string, message: string): void {
    if (!this.problems.some((known) => known.part === part && known.message === message))
      this.problems.push({ part, message });
  }

  /** Notes a failure that we foresaw. A bug is thrown on. */
  failed(part: string, thrown: unknown): null {
    const { reason, message } = toGsdError(thrown);
    if (reason === 'unknown') throw thrown;
    this.note(part, message);
    return null;
  }

  attempt<T>(part: string, work: () => T): T | null {
    try {
      return work();
    } catch (thrown) {
      return this.failed(part, thrown);
    }
  }

  /**
   * Nearly everything opens the state, the roadmap, the config and the phase folders. This is the project without any
   * that fail, which is noted under each of the parts that will be built from it.
   */
  readable(project: Project, ...resting: string[]): Project {
    const { absent } = this;
    let rest = project;
    const check = (path: string, load: () => unknown): void => {
      try {
        load();
      } catch (thrown) {
        for (const part of resting) this.failed(part, thrown);
        absent.push(path);
        rest = new Without(project, absent);
      }
    };
    check(project.scoped('STATE.md'), () => loadState(rest));
    check(project.scoped('ROADMAP.md'), () => loadRoadmap(rest));
    for (const path of new Set([project.scoped('config.json'), project.shared('config.json')]))
      check(path, () => parseConfig(path, project.read(path) ?? '{}'));
    check(project.scoped('phases'), () => phaseFolders(rest));
    for (const { path } of phaseFolders(rest)) check(path, () => rest.list(path));
    return rest;
  }
}
