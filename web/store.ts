import { useLayoutEffect, useState } from 'preact/hooks';

/** A value that lives outside the components that show it. */
export class Store<T> {
  private current: T;
  private readonly listeners = new Set<() => void>();

  constructor(initial: T) {
    this.current = initial;
  }

  get value(): T {
    return this.current;
  }

  set(next: T): void {
    if (next === this.current) return;
    this.current = next;
    for (const listener of [...this.listeners]) listener();
  }

  /** Returns the function that stops listening. */
  listen(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}

export function useStore<T>(store: Store<T>): T {
  const [, redraw] = useState({});
  const { value } = store;
  useLayoutEffect(() => {
    if (store.value !== value) redraw({});
    return store.listen(() => redraw({}));
  }, [store]);
  return value;
}

/** A key in the browser's storage. A browser may refuse storage altogether, and then nothing is remembered. */
export function stored(
  area: 'localStorage' | 'sessionStorage',
  key: string,
): { read(): string; write(value: string): void } {
  return {
    read() {
      try {
        return window[area].getItem(key) ?? '';
      } catch {
        return '';
      }
    },
    write(value) {
      try {
        if (value) window[area].setItem(key, value);
        else window[area].removeItem(key);
      } catch {
        // It holds until the page is left.
      }
    },
  };
}
