export const PLANNING = '.planning';
/** What belongs to one machine. The folder ignores itself in git. */
export const RUNTIME_DIR = `${PLANNING}/.runtime`;
export const JOURNAL_DIR = `${RUNTIME_DIR}/transaction`;
/** Checkouts for plans that run in parallel. The folder ignores itself in git. */
export const WORKTREES_DIR = '.gsd/worktrees';
/** What a spike may leave inside `.planning/`, and is none of its documents. */
export const FOREIGN_FOLDERS: readonly string[] = ['node_modules', '.git'];
export const WORKSPACE_FILE = 'WORKSPACE.md';
/** The user's API keys, under the home folder. */
export const KEY_STORE = '.gsd/agent/auth.json';
