import type { ComponentChildren } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Icon } from './icon.tsx';

const SHOWN_MS = 2_000;

/** Something to type, with a button that copies it. */
export function Command({ text, children }: { text: string; children?: ComponentChildren }): ComponentChildren {
  const [said, say] = useState('');
  const code = useRef<HTMLElement>(null);
  useEffect(() => {
    const timer = setTimeout(() => say(''), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [said]);
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      say('Copied');
    } catch {
      // Over plain HTTP, only a page on this machine has the clipboard.
      if (code.current) getSelection()?.selectAllChildren(code.current);
      say('Selected');
    }
  }
  return (
    <div class="command">
      <code ref={code}>{text}</code>
      <button type="button" onClick={copy}>
        <Icon name={said ? 'check' : 'copy'} />
        <span aria-live="polite">{said || 'Copy'}</span>
      </button>
      {children}
    </div>
  );
}
