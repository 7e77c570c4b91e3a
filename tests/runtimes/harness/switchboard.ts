import type { ApiFailure, CapturedRequest } from './model-server.ts';
import type { Reply, ToolCall, Turn } from './protocols/protocol.ts';

/** A request that the CLI is waiting on. */
interface Pending {
  turn: Turn;
  request: CapturedRequest;
  reply(reply: Reply): void;
  refuse(failure: ApiFailure): void;
}

interface Expectation {
  description: string;
  matches(turn: Turn): boolean;
  deliver(pending: Pending): void;
}

/** One context window, the main agent's or a subagent's, as seen from the model's side. */
export interface Conversation {
  /** The request that the model has yet to answer. */
  latest(): { turn: Turn; request: CapturedRequest };
  /** Answers with a tool call, and resolves to the result that the CLI sends back. */
  call(call: ToolCall): Promise<string>;
  /** Answers for the last time. */
  end(answer: string | ToolCall): void;
  /** Answers with an HTTP error, and does so again whenever the CLI repeats a request that follows a tool call. */
  fail(failure: ApiFailure): void;
}

/** Hands each request to the conversation that is waiting for it. Parents and subagents may overlap. */
export class Switchboard {
  readonly #expected = new Set<Expectation>();
  /** By the id of the last tool result in the request. */
  readonly #failures = new Map<string | undefined, ApiFailure>();
  readonly #onOpening: ((conversation: Conversation) => void) | undefined;
  #calls = 0;

  /** `onOpening` gets each fresh conversation that nobody is waiting for. Without it, one is an error. */
  constructor(onOpening?: (conversation: Conversation) => void) {
    this.#onOpening = onOpening;
  }

  /** What the scripts are still waiting for, in words. */
  get outstanding(): string[] {
    return [...this.#expected].map(({ description }) => description);
  }

  async answer(turn: Turn, request: CapturedRequest): Promise<Reply> {
    const expectation = [...this.#expected].find(({ matches }) => matches(turn));
    const failure = turn.results.length > 0 && this.#failures.get(turn.results.at(-1)?.id);
    if (failure) throw failure;
    const onOpening = turn.results.length === 0 && this.#onOpening;
    if (!expectation && onOpening)
      return new Promise((reply, refuse) => onOpening(this.#conversation({ turn, request, reply, refuse })));
    if (!expectation) {
      const last = turn.results.at(-1)?.text ?? turn.messages.at(-1) ?? '';
      throw new Error(`The CLI sent a request that no script was waiting for. It ends with: ${last.slice(-1000)}`);
    }
    this.#expected.delete(expectation);
    return new Promise((reply, refuse) => expectation.deliver({ turn, request, reply, refuse }));
  }

  /** Resolves when a fresh conversation opens with `text` in one of its messages. */
  async open(description: string, text = ''): Promise<Conversation> {
    const first = await this.#expect(
      description,
      (turn) => turn.results.length === 0 && turn.messages.some((message) => message.includes(text)),
    );
    return this.#conversation(first);
  }

  #conversation(first: Pending): Conversation {
    let pending: Pending | undefined = first;
    const current = (): Pending => {
      if (!pending) throw new Error('A model does one thing at a time: await each call before the next, or returning.');
      return pending;
    };
    const send = (reply: Reply): void => {
      current().reply(reply);
      pending = undefined;
    };
    return {
      latest: current,
      call: async (call) => {
        const id = this.#nextId();
        // Some CLIs add to the id before they send it back.
        const resultIn = (turn: Turn): string | undefined => turn.results.find((r) => r.id.includes(id))?.text;
        send({ id, call });
        pending = await this.#expect(
          `the result of ${call.name} ${JSON.stringify(call.input)}`,
          (turn) => resultIn(turn) !== undefined,
        );
        return resultIn(pending.turn) ?? '';
      },
      end: (answer) => send(typeof answer === 'string' ? { text: answer } : { id: this.#nextId(), call: answer }),
      fail: (failure) => {
        this.#failures.set(current().turn.results.at(-1)?.id, failure);
        current().refuse(failure);
        pending = undefined;
      },
    };
  }

  #expect(description: string, matches: Expectation['matches']): Promise<Pending> {
    return new Promise((deliver) => this.#expected.add({ description, matches, deliver }));
  }

  #nextId(): string {
    this.#calls += 1;
    return `call${String(this.#calls).padStart(5, '0')}`;
  }
}
