import type { Readable } from 'node:stream';
import type { ReadStream } from 'node:tty';
import { decode } from '../../documents/encoding.ts';
import { GsdError } from '../../errors.ts';

const MAX_BYTES = 16 * 1024;
/** The mask stops growing here, so that it stays on one line. */
const LONGEST_MASK = 32;
const [INTERRUPT, END_OF_INPUT, KILL_LINE] = ['\x03', '\x04', '\x15'];
// biome-ignore lint/suspicious/noControlCharactersInRegex: arrow keys and the marks around a paste are no part of a key
const ESCAPE_SEQUENCE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|O.)?/g;

export type SecretSource = Readable & Partial<Pick<ReadStream, 'isTTY' | 'setRawMode'>>;

/** The user pressed Ctrl-C. */
export class Interrupted extends Error {}

const tooLong = (): GsdError => new GsdError('limit_exceeded', 'The input is over 16 KB, so it is no key.');

async function readPiped(input: SecretSource): Promise<string> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of input) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > MAX_BYTES) throw tooLong();
  }
  return decode(bytes).text;
}

function edited(typed: string, character: string): string {
  if (character === KILL_LINE) return '';
  return character === '\x7f' || character === '\b' ? typed.slice(0, -1) : typed + character;
}

function readTyped(input: SecretSource, prompt: string, show: (text: string) => void): Promise<string> {
  return new Promise((resolve, reject) => {
    let typed = '';
    const draw = (): void => show(`\r${prompt}${'*'.repeat(Math.min(typed.length, LONGEST_MASK))}\x1b[K`);
    const end = (error?: Error): void => {
      input.off('data', take).off('end', hangUp).off('error', end).pause();
      input.setRawMode?.(false);
      show('\n');
      if (error) reject(error);
      else resolve(typed);
    };
    const hangUp = (): void => end(new Interrupted());
    function take(chunk: Buffer): void {
      const characters = chunk.toString().replace(ESCAPE_SEQUENCE, '');
      // All of a paste is taken, even past a line break, or the shell would get the rest and show it.
      const line = characters.replace(/[\r\n]+$/, '');
      for (const character of line) if (character !== END_OF_INPUT) typed = edited(typed, character);
      if (characters.includes(INTERRUPT)) end(new Interrupted());
      else if (typed.length > MAX_BYTES) end(tooLong());
      else {
        draw();
        if (line !== characters || line.includes(END_OF_INPUT)) end();
      }
    }
    // Echo goes off before the prompt invites any typing.
    input.setRawMode?.(true);
    input.on('data', take).on('end', hangUp).on('error', end);
    draw();
  });
}

/** A secret that is typed at a terminal behind a mask, or else piped in. */
export const readSecret = (input: SecretSource, prompt: string, show: (text: string) => void): Promise<string> =>
  input.isTTY ? readTyped(input, prompt, show) : readPiped(input);
