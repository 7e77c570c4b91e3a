import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { splitToken, tryToken } from '../api/token.ts';
import { Icon } from '../ui/icon.tsx';

/** Shown in place of everything else. The address keeps its view, which opens once a token is accepted. */
export function SignIn({ refused }: { refused: boolean }): ComponentChildren {
  const field = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => field.current?.focus(), []);
  function submit(event: Event): void {
    event.preventDefault();
    const typed = field.current?.value.trim() ?? '';
    tryToken(splitToken(typed).found ?? typed);
  }
  return (
    <main class="sign-in">
      <form class="card" onSubmit={submit}>
        <span class="logo">
          <Icon name="logo" />
        </span>
        <h1>{refused ? 'The server refused this token' : 'This dashboard needs its token'}</h1>
        <p role={refused ? 'alert' : undefined}>
          {refused && 'A server makes a new token each time it starts. '}
          Open the address that <code>gsd-sdk server</code> printed in your terminal, or paste it here.
        </p>
        <label for="token">Address or token</label>
        <input id="token" ref={field} type="password" autocomplete="off" required />
        <button type="submit" class="primary">
          Open the dashboard
        </button>
      </form>
    </main>
  );
}
