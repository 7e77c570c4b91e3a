import type { Project } from '../project/project.ts';
import type { Fields, InputOf } from './input.ts';

/** What a query may ask about the others. It is passed in, since the registry imports every query. */
export interface Registry {
  names(): string[];
}

/** A query, declared once. Argument parsing, help, the library's types and the reference all derive from this. */
export interface Query<
  Name extends string = string,
  E extends Fields = Fields,
  Result = unknown,
  Alias extends string = string,
> {
  name: Name;
  aliases?: readonly Alias[];
  summary: string;
  /** Each field is also a flag: `textFile` is `--text-file`. Build them with the helpers in `input.ts`. */
  input: E;
  /**
   * The fields that bare words fill, in order, skipping any that a flag has filled. A final list takes all that are
   * left, and so does a final text field with `...` before its name, which joins them with spaces.
   */
  positional?: readonly (`${string & keyof E}` | `...${string & keyof E}`)[];
  /** A record field that collects every other `--Name value` pair, which would otherwise be an error. */
  otherFlags?: string & keyof E;
  /** With some input it changes a file or a repository. The MCP server's read tool refuses it. */
  writes?: boolean;
  /** It contacts another machine. The read tool refuses that too. */
  usesNetwork?: boolean;
  /**
   * The dashboard's server may run it, with any input. Declare it only of a query that neither writes nor uses the
   * network, prints no secret, and reads files only through its `Project`, which the server confines to `.planning/`.
   */
  served?: boolean;
  /** It gets the project as a kill left it. For every other query, an interrupted change is undone first. */
  seesInterruptions?: boolean;
  run(input: InputOf<E>, project: Project, registry: Registry): Result | Promise<Result>;
  /** The one main value, which `--raw` prints. */
  raw?(result: Result, input: InputOf<E>): unknown;
  /** The result is text for a prompt, so it is printed as it is even without `--raw`. */
  printsText?: boolean;
}

export function defineQuery<const Name extends string, E extends Fields, Result, const Alias extends string = never>(
  query: Query<Name, E, Result, Alias>,
): Query<Name, E, Result, Alias> {
  return query;
}

/** A query whose particular types no longer matter. Its input is checked at run time, against its own fields. */
export interface AnyQuery extends Omit<Query, 'run' | 'raw'> {
  run(input: object, project: Project, registry: Registry): unknown;
  raw?(result: unknown, input: object): unknown;
}

export const spellingsOf = (query: AnyQuery): string[] => [query.name, ...(query.aliases ?? [])];
