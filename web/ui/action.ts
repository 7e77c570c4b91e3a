import { useState } from 'preact/hooks';
import { asFailure } from '../api/client.ts';

export interface Action {
  busy: boolean;
  /** Why the last attempt failed. */
  problem: string;
  /** Does nothing while an earlier attempt is under way. */
  attempt(work: () => Promise<unknown>): void;
}

export function useAction(): Action {
  const [state, setState] = useState({ busy: false, problem: '' });
  return {
    ...state,
    attempt(work) {
      if (state.busy) return;
      setState({ busy: true, problem: '' });
      work().then(
        () => setState({ busy: false, problem: '' }),
        (error) => setState({ busy: false, problem: asFailure(error).message }),
      );
    },
  };
}
