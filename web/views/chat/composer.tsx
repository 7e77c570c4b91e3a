import type { ComponentChildren } from 'preact';
import { CONTROLS, type Control, PERMISSIONS, type Permissions } from '../../../sdk/src/engine/ledger/entry.ts';
import { RUNTIME_IDS, type RuntimeId } from '../../../sdk/src/run/launch/runtime.ts';
import type { ChatRun, RunRequest, Session } from '../../../sdk/src/surfaces/http/api.ts';
import { startRun, stopRun } from '../../api/chat.ts';
import { route } from '../../route.ts';
import { Store, useStore } from '../../store.ts';
import { useAction } from '../../ui/action.ts';
import { Icon } from '../../ui/icon.tsx';
import { Notice } from '../../ui/states.tsx';

interface Draft {
  input: string;
  control: Control;
  permissions?: Permissions;
  runtime?: RuntimeId;
}

/** Kept outside the view, so that a look at another loses nothing. */
const draft = new Store<Draft>({ input: '', control: 'assisted' });

const revise = (changes: Partial<Draft>): void => draft.set({ ...draft.value, ...changes });

/** Starts a run with the choices made in the composer. */
export function run(verb: RunRequest['verb'], input?: string): Promise<void> {
  const { control, permissions, runtime } = draft.value;
  return startRun({ verb, input, control, permissions, runtime, ws: route.value.params.ws });
}

function Choose<T extends string>(props: {
  label: string;
  options: readonly T[];
  value: T | null;
  onChange(value: T | undefined): void;
}): ComponentChildren {
  return (
    <label class="choose">
      {props.label}
      <select
        value={props.value ?? ''}
        onChange={({ currentTarget }) => props.onChange(props.options.find((each) => each === currentTarget.value))}
      >
        {!props.value && <option value="">default</option>}
        {props.options.map((option) => (
          <option key={option}>{option}</option>
        ))}
      </select>
    </label>
  );
}

export function Composer({ session, status }: { session: Session; status?: ChatRun['status'] }): ComponentChildren {
  const { input, control, permissions, runtime } = useStore(draft);
  const { attempt, problem } = useAction();
  const isRunning = status === 'running' || status === 'stopping';
  function submit(event: Event): void {
    event.preventDefault();
    if (isRunning || !input.trim()) return;
    // What was typed is cleared only once the server has taken it.
    attempt(() => run('run', input.trim()).then(() => draft.value.input === input && revise({ input: '' })));
  }
  return (
    <form class="composer" onSubmit={submit}>
      {problem && <Notice tone="bad">{problem}</Notice>}
      <textarea
        aria-label="A command or a task"
        placeholder="A command such as /gsd-progress, or a task in your own words"
        rows={2}
        value={input}
        onInput={({ currentTarget }) => revise({ input: currentTarget.value })}
        onKeyDown={(event) => event.key === 'Enter' && !event.shiftKey && !event.isComposing && submit(event)}
      />
      <div class="controls">
        <Choose
          label="Control"
          options={CONTROLS}
          value={control}
          onChange={(to = control) => revise({ control: to })}
        />
        <Choose
          label="Permissions"
          options={PERMISSIONS.slice(0, PERMISSIONS.indexOf(session.permissions) + 1)}
          value={permissions ?? session.permissions}
          onChange={(to) => revise({ permissions: to })}
        />
        <Choose
          label="Runtime"
          options={RUNTIME_IDS}
          value={runtime ?? session.runtime}
          onChange={(to) => revise({ runtime: to })}
        />
        <span class="pushed controls">
          {isRunning ? (
            <button key="stop" type="button" class="danger" onClick={() => attempt(stopRun)}>
              <Icon name="stop" />
              {status === 'stopping' ? 'Stop now' : 'Stop'}
            </button>
          ) : (
            <>
              <button type="button" title="Work through the milestone" onClick={() => attempt(() => run('auto'))}>
                Run auto
              </button>
              <button type="submit" class="primary" disabled={!input.trim()}>
                Send
              </button>
            </>
          )}
        </span>
      </div>
    </form>
  );
}
