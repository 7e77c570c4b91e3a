import { fingerprint } from '../../project/fingerprint.ts';
import type { Host } from '../../project/host.ts';

// Changes are found by looking, not with fs.watch. That misses events on network and container mounts, loses a folder
// that is replaced, and on Windows keeps the folders above a watched one from being renamed.

const IDLE_MS = 400;
/** The pause is at least this many times a look's length, which bounds the share of a core on any project. */
const REST_FACTOR = 50;
/** After a look that found a change, the next comes this soon, to see whether the writer has finished. */
const SETTLE_MS = 100;
/** A writer that never pauses is reported after this many looks. */
const MAX_UNSETTLED = 10;

/** Calls `changed` once after each burst of changes to the planning files or the git head. Returns how to stop. */
export function watchProject(host: Host, changed: () => void): () => void {
  let seen = fingerprint(host);
  let unsettled = 0;
  let quickest = Infinity;
  const look = (): void => {
    const started = performance.now();
    const found = fingerprint(host);
    const took = performance.now() - started;
    // One slow look says more of the machine than of the project, so the estimate rises only by doubling.
    quickest = Math.min(took, quickest * 2);
    const isMoving = found !== seen;
    seen = found;
    if (isMoving) unsettled++;
    if (unsettled && (!isMoving || unsettled >= MAX_UNSETTLED)) {
      unsettled = 0;
      changed();
    }
    timer = setTimeout(look, unsettled ? Math.max(SETTLE_MS, took) : Math.max(IDLE_MS, quickest * REST_FACTOR));
  };
  let timer = setTimeout(look, IDLE_MS);
  return () => clearTimeout(timer);
}
