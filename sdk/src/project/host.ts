/** Everything that comes from outside the project. It is passed in, so that nothing is read at import. */
export interface Host {
  cwd: string;
  home: string;
  env: Readonly<Record<string, string | undefined>>;
  now(): Date;
  /** The folder with `prompts/` and `install.json`: `get-shit-done/` in an install, `dist/` in the package. */
  assets: string;
  /** Nothing outside `.planning/` may be read, and nothing written. The dashboard's server sets it. */
  planningOnly?: boolean;
  /** Reports something that did not stop the query. */
  warn(message: string): void;
}

/** The UTC date, as planning files write it. */
export const today = (host: Host): string => host.now().toISOString().slice(0, 10);
