import type { Json } from '../../sdk/src/documents/json.ts';
import type { AgentModel } from '../../sdk/src/engine/models.ts';
import type { Places } from '../../sdk/src/project/runtime-places.ts';
import type { HookPlace } from '../hooks/invocation.ts';
import type { Dialect } from '../prompts/compile.ts';
import type { Agent, Command, Tool } from '../prompts/model.ts';

export type Scope = 'global' | 'local';

/** The machine that the installer runs on. */
export interface Machine {
  home: string;
  cwd: string;
  env: Readonly<Record<string, string | undefined>>;
  platform: NodeJS.Platform;
  /** The Node that runs the installer. */
  node: string;
}

/** What a formatter may know about the install that it writes for. */
export interface Install {
  scope: Scope;
  /** The words that start the SDK, and the same as they are written in a shell. */
  sdkWords: string[];
  sdk: string;
  /** As skills, its commands would hide those of another runtime on this machine. */
  avoidsSkills?: boolean;
}

/** A file under the runtime's root. The path has forward slashes. */
export interface OutputFile {
  path: string;
  text: string;
  /** Where an earlier version put this file. The user's edits move with it, and the runtime prefers a file there. */
  formerly?: string;
}

/** An entry in one of the user's JSON or TOML files: an item of the list at `path`, or with `key` a member of the object there. */
export interface SettingsEntry {
  /** The first of these that exists, else the last. */
  files: string[];
  path: string[];
  key?: string;
  value: Json;
  /** With `key`: take the place of the user's value, which comes back when ours goes. */
  replace?: boolean;
  /** With `key`: what to tell a user whose own value stays. */
  whenTaken?: string;
}

/** What a runtime needs to know to register the MCP server. */
export interface McpPlace {
  scope: Scope;
  root: string;
  machine: Machine;
  /** What starts the server. For a local install, it does so from any folder in the project. */
  server: { command: string; args: string[] };
  /** A local install's SDK, from the project's root. */
  script: string;
}

/** An entry among a runtime's servers, with nothing that approves a tool. Or why there is no place for one. */
export type McpRegistration =
  | {
      /** As in a `SettingsEntry`. */
      files: string[];
      /** The key that holds the servers, if not `mcpServers`. */
      list?: string;
      /** The entry, if it is more than the place's `server`. */
      value?: Json;
      /** What the user must do before the server runs. */
      note?: string;
    }
  | { nowhere: string };

/** What docs/runtimes.md says of a runtime, beyond what its paths and formatters show. The texts are Markdown. */
export interface Support {
  /** Whether `npm run test:runtimes` drives its real CLI. If not, it is written from its documentation. */
  verified: boolean;
  /** Where hooks are registered, and what is missing from them. Unset if none are installed. */
  hooks?: string;
  /** What becomes of an SDK call with no rule of ours. */
  calls: string;
  /** Where `--allow-sdk` puts its rule. Unset if it adds none. */
  rule?: string;
  /** What its real CLI was seen to do with the MCP server. */
  mcp?: string;
  quirks?: string[];
}

/** A runtime: where it looks, and pure functions from compiled prompts to its files. */
export interface Runtime extends Dialect {
  /** Also its installer flag, and its program's name on PATH. */
  id: string;
  name: string;
  /** The environment variable that moves the global root, for `--help`. */
  override: string;
  places: Places;
  localRoot: string;
  /** The runtime whose skills in a project it ranks above its own global commands. */
  outrankedBy?: string;
  support: Support;
  /** Whether its agents can be given `opus`, `sonnet` or `haiku`. */
  modelAliases?: boolean;
  /** Set where an agent's file can fix its model: what takes the place of `spawn` once one does. */
  spawnFixed?: string;
  /** The most characters that it takes from one prompt file. */
  maxCharacters?: number;
  /** What it would expand in a command, with no way to escape it. Such a command is fetched instead. */
  cannotEscape?: RegExp;
  /** Whether its rules name only a program. Prompts then call one that runs nothing but queries. */
  approvesPrograms?: boolean;
  /** Whether it runs commands in a sandbox, from which the SDK cannot write to its own folder. */
  sandboxesCalls?: boolean;
  /** The body ends with a label, after which the arguments belong. */
  command(command: Command, install: Install): OutputFile[];
  /** Absent where the runtime has no agents. */
  agent?(agent: Agent, model?: AgentModel): OutputFile;
  /** What get-shit-done-cc did on this runtime alone. */
  predecessor?: {
    /** Its local install is in the project's own folder. */
    inProjectRoot?: boolean;
    /** Its global install is in the folder `to`, which lies beside our usual one, `from`. */
    globalFolder?: { from: string; to: string };
    /** The instructions file that it appended a marked block to, and the SHA-256 of that block. */
    block?: { file: string; hash: string };
    /** The TOML file that it registered its agents in. Its manifest then lists neither those agents nor its hooks. */
    toml?: string;
    /** Other files that its manifest leaves out, with their SHA-256. */
    files?: Record<string, string>;
    /** Settings that it made, and that a user may have made too. */
    sharedSettings?: Json;
  };
  extras?(install: Install): OutputFile[];
  /** What `--allow-sdk` adds: a standing rule for `gsd-sdk query`, and for nothing else. */
  allow?(install: Install): { files?: OutputFile[]; settings?: SettingsEntry[] };
  /** What goes wrong without that rule, if anything. The installer asks for it only then. */
  withoutAllow?(scope: Scope): string | undefined;
  /**
   * How the hooks are registered, and what the user must do before they run. The status line is `wanted` if an earlier
   * install forced it: ours stays, but one that the user has set since is not replaced.
   */
  hooks?(
    place: HookPlace,
    statusLine: 'default' | 'wanted' | 'force',
  ): { files?: OutputFile[]; settings?: SettingsEntry[]; note?: string };
  /** Where `--mcp` registers the server. */
  mcp(place: McpPlace): McpRegistration;
  /** What the user must do in the runtime before the install works. */
  firstUse?(scope: Scope): string | undefined;
}

export const nativeTools = (tools: readonly Tool[], names: Partial<Record<Tool, string[]>>): string[] => [
  ...new Set(tools.flatMap((tool) => names[tool] ?? [])),
];
