import type { Asked } from '../../engine/ledger/entry.ts';
import type { ChatEvent } from './api.ts';

const MAX_EVENTS = 2_000;
const MAX_CHARACTERS = 2_000_000;

/** What a page that has just loaded needs of a run: its latest events, and the questions that are still open. */
export class Backlog {
  readonly events: ChatEvent[] = [];
  readonly questions = new Map<string, Asked>();
  dropped = 0;
  private characters = 0;

  get hasEnded(): boolean {
    return this.events.at(-1)?.type === 'run_ended';
  }

  add(event: ChatEvent): void {
    if (event.type === 'question') this.questions.set(event.id, event);
    if (event.type === 'answer') this.questions.delete(event.id);
    if (event.type === 'run_ended') this.questions.clear();
    this.events.push(event);
    this.characters += JSON.stringify(event).length;
    while (this.events.length > 2 && (this.events.length > MAX_EVENTS || this.characters > MAX_CHARACTERS)) this.drop();
  }

  /** The first event says what the run is, so it stays. The newer half keeps its activity, which a reader follows. */
  private drop(): void {
    const activity = this.events.findIndex(({ type }) => type === 'activity');
    const [gone] = this.events.splice(activity > 0 && activity < this.events.length / 2 ? activity : 1, 1);
    this.characters -= JSON.stringify(gone).length;
    this.dropped++;
  }
}
