import { readFileSync } from 'node:fs';

/** What is to be in an installed file. */
export interface Content {
  readonly bytes: Buffer;
  executable?: boolean;
  /** The package's file that has these bytes. A first install copies it, and never asks for `bytes`. */
  copyOf?: string;
  /** As in an `OutputFile`. */
  formerly?: string;
}

export function packagedFile(path: string, executable = false): Content {
  let bytes: Buffer | undefined;
  return {
    copyOf: path,
    executable,
    get bytes(): Buffer {
      bytes ??= readFileSync(path);
      return bytes;
    },
  };
}
