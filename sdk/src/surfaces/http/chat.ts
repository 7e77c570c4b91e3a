import type { RunEvent } from '../../engine/ledger/entry.ts';
import { GsdError } from '../../errors.ts';
import type { Host } from '../../project/host.ts';
import { findProject, inWorkstream } from '../../project/open.ts';
import type { ChatEvent, ChatRun, RunState } from './api.ts';
import { Backlog } from './backlog.ts';
import { parseAnswer, parseRun, type RunLimits, runnerArguments } from './chat-requests.ts';
import { type RunnerProcess, startRunner } from './runner-process.ts';

/** How long a runner has to record a killed unit before it is killed itself. */
const KILL_AFTER_MS = 5_000;

interface Live {
  runner: RunnerProcess;
  stops: number;
  /** Resolves once the runner has gone and the run is recorded as ended. */
  over: Promise<GsdError>;
}

/** The runs that the page starts, one at a time. */
export class Chat {
  private readonly host: Host;
  private readonly limits: RunLimits;
  private readonly announce: (event: ChatEvent) => void;
  private live: Live | undefined;
  /** A run is shown from its first event on, so one that fails to start leaves the last in place. */
  private shown: { request: ChatRun['request']; backlog: Backlog } | undefined;
  private seq = 0;

  constructor(host: Host, limits: RunLimits, announce: (event: ChatEvent) => void) {
    this.host = host;
    this.limits = limits;
    this.announce = announce;
  }

  state(): RunState {
    if (!this.shown) return { run: null };
    const { request, backlog } = this.shown;
    const status = backlog.hasEnded ? 'ended' : this.live?.stops ? 'stopping' : 'running';
    const { events, dropped, questions } = backlog;
    return { run: { request, status, events: [...events], dropped, questions: [...questions.values()] } };
  }

  async start(body: string): Promise<RunState> {
    const request = parseRun(body, this.limits);
    if (request.ws) inWorkstream(findProject(this.host), request.ws);
    // A runner prints its last event a moment before it goes.
    if (this.shown?.backlog.hasEnded) await this.live?.over;
    if (this.live) throw new GsdError('already_exists', 'A run is under way. Stop it, or wait for it to end.');
    await new Promise<void>((started, failed) => {
      this.live = this.launch(request, started);
      void this.live.over.then(failed);
    });
    return this.state();
  }

  answer(body: string): RunState {
    const answer = parseAnswer(body);
    if (!this.live || !this.shown?.backlog.questions.has(answer.id))
      throw new GsdError('not_found', `No question with the id ${JSON.stringify(answer.id)} is waiting for an answer.`);
    this.live.runner.send(answer);
    return this.state();
  }

  /** The first stop lets the running unit finish, and the second kills it. */
  stop(): RunState {
    const { live } = this;
    if (!live) throw new GsdError('not_found', 'No run is under way.');
    live.runner.send({ stop: true });
    if (++live.stops === 2) setTimeout(live.runner.kill, KILL_AFTER_MS).unref();
    return this.state();
  }

  /** Brings any run to at least this many stops, and resolves once it is over. */
  async end(stops: 1 | 2): Promise<void> {
    while (this.live && this.live.stops < stops) this.stop();
    await this.live?.over;
  }

  private launch(request: ChatRun['request'], started: () => void): Live {
    const backlog = new Backlog();
    const record = (event: RunEvent): void => {
      if (backlog.hasEnded) return;
      const numbered = { ...event, seq: ++this.seq };
      backlog.add(numbered);
      this.shown = { request, backlog };
      this.announce(numbered);
      started();
    };
    const runner = startRunner(this.host, runnerArguments(request, this.limits), record);
    const over = runner.gone.then((failure) => {
      const run = backlog.events[0]?.run;
      const outcome = this.live?.stops ? 'cancelled' : 'failed';
      if (run) record({ type: 'run_ended', outcome, message: failure.message, at: this.host.now().toISOString(), run });
      this.live = undefined;
      return failure;
    });
    return { runner, stops: 0, over };
  }
}
