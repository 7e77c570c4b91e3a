export interface PlainCommand {
  /** As it was written. */
  text: string;
  /** Without their quotes. */
  words: string[];
}

const PIECE = String.raw`'[^']*'|"(?:[^"$\`\\]|\\[^"$\`\\\n])*"|[^\s'"$\`\\;&|<>(){}#]`;
const HARMLESS_REDIRECTION = String.raw`(?:2>&1|[12]?> ?/dev/null)(?![^\s;&|])`;

/**
 * The commands of a shell line, if all of it is literal words joined by `&&`, `||`, `;`, `|` or line breaks. Undefined
 * for anything whose effect its words do not show: a variable, a substitution, a redirection to a file, a subshell.
 */
export function plainCommands(line: string): PlainCommand[] | undefined {
  const token = new RegExp(String.raw`[ \t]*(?:(&&|\|\|?|;|\n|$)|${HARMLESS_REDIRECTION}|((?:${PIECE})+))`, 'y');
  const commands: PlainCommand[] = [];
  let [start, words]: [number, string[]] = [0, []];
  for (let match = token.exec(line); match; match = token.exec(line)) {
    const [, separator, word] = match;
    if (word) words.push(word.replace(/'([^']*)'|"([^"]*)"/g, '$1$2'));
    if (separator === undefined) continue;
    if (words.length) commands.push({ text: line.slice(start, match.index).trim(), words });
    if (!separator) return commands;
    [start, words] = [token.lastIndex, []];
  }
  return undefined;
}
