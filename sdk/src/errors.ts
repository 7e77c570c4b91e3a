/** Why a call failed. Scripts branch on these names, so one is never renamed or reused. */
export const REASONS = {
  usage: 'A flag or value is not one that the call accepts.',
  sdk_unknown_command: 'No query has that name.',
  sdk_missing_arg: 'A required argument is missing or empty.',
  config_no_file: 'The project has no config.json.',
  config_parse_failed: 'config.json is not valid JSON.',
  config_key_not_found: 'The key is not in config.json.',
  config_invalid_key: 'The key is not a known setting.',
  config_invalid_value: 'The value does not fit the setting.',
  file_not_found: 'A file that the call needs does not exist.',
  not_a_file: 'The path names a folder or a device.',
  path_outside_project: 'The path, or a link on it, leaves the project.',
  path_refused: 'The path is one that queries never read out or write.',
  limit_exceeded: 'A file is past a stated limit.',
  io_failed: 'The operating system refused a read or a write.',
  encoding_unsupported: "The new text does not fit the file's encoding.",
  document_invalid: 'A file is too malformed to be read or patched safely.',
  field_not_found: 'The file has no such field.',
  lock_timeout: 'Another process held a lock for too long.',
  runner_active: 'Another runner is at work on the project.',
  workstream_not_found: 'No workstream has that name.',
  phase_not_found: 'Neither the roadmap nor the phase folders have that phase.',
  phase_ambiguous: 'The number fits more than one phase.',
  phase_incomplete: 'The phase has a plan with no summary.',
  would_lose_work: 'The change would discard work that is not saved anywhere else.',
  already_exists: 'Something of that name already exists.',
  not_found: 'The named item does not exist.',
  section_not_found: 'The file has no section to hold the change.',
  merge_conflict:
    'Two sets of changes cannot be combined, or a planning file still has conflict markers. A query keeps nothing of the attempt.',
  feature_disabled: 'A setting that the call needs is off.',
  network_failed: 'A remote service refused, or could not be reached.',
  summary_no_planning: 'The project has no .planning/ folder.',
  graphify_no_graph: 'No graph has been built.',
  graphify_invalid_query: 'The graph query is empty or malformed.',
  dependency_cycle: 'Plans depend on each other in a circle.',
  gate_failed: 'A blocking gate did not pass.',
  handoff_invalid: 'The work cannot be handed off to that stage now.',
  git_failed: 'git is missing, or refused.',
  installer_failed: 'The installer could not be fetched in the version needed, or it failed.',
  wrong_checkout: 'The call was made in a worktree, or on a branch, where it does not belong.',
  invalid_slug: 'The slug is not a safe file name.',
  thread_not_found: 'No thread has that slug.',
  prompt_not_found: 'No installed prompt has that name.',
  wrong_tool: "The MCP server's read tool was given a query that writes or uses the network.",
  port_in_use: "Another program is listening on the server's port.",
  unauthorized: "The request lacks the server's token.",
  forbidden: 'The server refuses that host, origin, query or permission profile.',
  shutting_down: 'The server has been told to stop.',
  runtime_unavailable: "The runtime's CLI is missing or does not start, or GSD is not installed for it.",
  permissions_unenforceable: 'The runtime cannot keep to the permission profile that was asked for.',
  unknown: 'A bug in gsd-kit.',
} as const;

export type Reason = keyof typeof REASONS;

/** A failure that we foresaw. The message names the file, the cause and the next step. */
export class GsdError extends Error {
  override readonly name = 'GsdError';
  readonly reason: Reason;

  constructor(reason: Reason, message: string) {
    super(message);
    this.reason = reason;
  }
}

/** The `ENOENT`-style code of an operating-system error. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export const isOutOfRoom = (error: unknown): boolean => ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(errorCode(error) ?? '');

const IO_ADVICE: Record<string, string> = {
  EACCES: 'Check the permissions of the file and its folder.',
  EPERM: 'Check the permissions of the file and its folder.',
  EROFS: 'The location is read-only; a sandbox may be the cause.',
  ENOSPC: 'Free some disk space and try again.',
  EDQUOT: 'Free some of your disk quota and try again.',
  EFBIG: 'Raise the limit on the size of a file (ulimit -f) and try again.',
};

/** Node names the file when it cannot be opened, but not when a write to it fails. This adds the name. */
export function naming(path: string, error: unknown): unknown {
  if (error instanceof Error && 'syscall' in error && !('path' in error))
    Object.assign(error, { path, message: `${error.message} '${path}'` });
  return error;
}

export function toGsdError(error: unknown): GsdError {
  if (error instanceof GsdError) return error;
  if (error instanceof Error && 'syscall' in error) {
    return new GsdError('io_failed', `${error.message}. ${IO_ADVICE[errorCode(error) ?? ''] ?? ''}`.trim());
  }
  return new GsdError('unknown', `This is a bug in gsd-kit: ${error instanceof Error ? error.stack : String(error)}`);
}

/** Runs a document function and puts the file's name in front of any failure, since documents know no paths. */
export function inFile<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof GsdError ? new GsdError(error.reason, `${path}: ${error.message}`) : error;
  }
}
