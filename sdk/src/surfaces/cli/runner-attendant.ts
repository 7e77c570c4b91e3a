import { createInterface, type Interface } from 'node:readline';
import { tryJson, valueAt } from '../../documents/json.ts';
import type { Asked, RunEvent } from '../../engine/ledger/entry.ts';
import type { Attendant, Session } from '../../run/session.ts';
import { eventText } from './runner-text.ts';
import type { VerbCall } from './verbs.ts';

export const OUTPUTS = ['text', 'json', 'stream-json'] as const;
export type Output = (typeof OUTPUTS)[number];

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

interface Line {
  /** The question that it answers. Without one, it answers whichever is next. */
  id?: unknown;
  text: string;
}

/** Standard input, as answers. It is left alone until one is needed, unless a program may send a stop through it. */
class Answers {
  readonly #onStop: () => void;
  #lines: Line[] = [];
  #reader: Interface | undefined;
  #ended = false;
  #wake = (): void => undefined;

  constructor(onStop: () => void) {
    this.#onStop = onStop;
  }

  listen(): void {
    if (this.#reader) return;
    const end = (): void => {
      this.#ended = true;
      this.#wake();
    };
    this.#reader = createInterface({ input: process.stdin, terminal: false }).on('close', end).on('error', end);
    this.#reader.on('line', (line) => {
      const sent = line.startsWith('{') ? tryJson(line) : undefined;
      const text = valueAt(sent, ['text']);
      if (valueAt(sent, ['stop']) === true) this.#onStop();
      else if (typeof text === 'string') this.#lines.push({ id: valueAt(sent, ['id']), text });
      else if (line.trim()) this.#lines.push({ text: line });
      this.#wake();
    });
  }

  async next({ id }: Asked, signal: AbortSignal): Promise<string | undefined> {
    // What was typed before a question was shown is no answer to it.
    if (process.stdin.isTTY) this.#lines = [];
    this.listen();
    const wake = (): void => this.#wake();
    signal.addEventListener('abort', wake);
    try {
      while (!signal.aborted) {
        const index = this.#lines.findIndex((line) => (line.id ?? id) === id);
        if (index >= 0) return this.#lines.splice(index, 1)[0]?.text;
        if (this.#ended) break;
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
      }
      return undefined;
    } finally {
      signal.removeEventListener('abort', wake);
    }
  }

  close(): void {
    this.#reader?.close();
  }
}

export interface Attendance {
  attendant: Attendant;
  /** From now on, signals stop this session. */
  watch(session: Session): void;
  leave(): void;
  /** The last thing that a model said. */
  lastReply(): string | null;
}

/** Wires a run to this process's output, input and signals. */
export function attend({ stdout, stderr }: VerbCall, output: Output): Attendance {
  let watched: Session | undefined;
  let reply: string | null = null;
  const stop = (): void => watched?.requestStop();
  const answers = new Answers(stop);

  function onEvent(event: RunEvent): void {
    if (event.type === 'activity' && event.what === 'text') reply = event.text;
    if (output === 'stream-json') stdout(`${JSON.stringify(event)}\n`);
    else if (output === 'text') stdout(eventText(event, watched?.settings.control !== 'autonomous'));
    else if (event.type === 'question' && watched?.settings.control !== 'autonomous') stderr(eventText(event, true));
  }

  return {
    attendant: { onEvent, answer: (question, signal) => answers.next(question, signal) },
    watch(session) {
      watched = session;
      for (const name of SIGNALS) process.on(name, stop);
      if (output === 'stream-json' && !process.stdin.isTTY) answers.listen();
    },
    leave() {
      for (const name of SIGNALS) process.off(name, stop);
      answers.close();
    },
    lastReply: () => reply,
  };
}
