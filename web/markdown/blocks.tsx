import { Lexer, type MarkedToken, type Token, type Tokens } from 'marked';
import { type ComponentChildren, h } from 'preact';
import { Icon } from '../ui/icon.tsx';
import { inline, known, Phrase, SYNTAX } from './inline.tsx';
import { keyed, openingOf } from './keyed.tsx';
import { anchorOf } from './links.ts';
import type { Prose } from './sections.ts';

// Whatever shows a line of the file carries its number in `data-line`, which is how a link finds it.

const lineEnds = (text: string): number => text.split('\n').length - 1;

/** marked's tokens have no positions, and their lengths drift, so each is looked for from where the last one ended. */
function located<T extends { raw: string }>(tokens: readonly T[], source: Source, from: number): [T, number][] {
  let next = from;
  return tokens.flatMap((token): [T, number][] => {
    const raw = token.raw.trim();
    if (!raw) return [];
    const [word = ''] = raw.split(/\s/, 1);
    let line = next;
    while (source(line)?.includes(word) === false) line++;
    if (source(line) === undefined) line = next;
    next = line + lineEnds(raw) + 1;
    return [[token, line]];
  });
}

/** The text of a line of the file, by its number. */
type Source = (line: number) => string | undefined;

const nameOf = ([{ raw }]: [{ raw: string }, number]): string => openingOf(raw);

/** One span for each line of a paragraph. */
function lines(tokens: readonly Token[] | undefined, first: number): ComponentChildren {
  const rows = [{ line: first, tokens: [] as Token[] }];
  let line = first;
  for (const token of known(tokens)) {
    line += lineEnds(token.raw);
    if (token.type === 'br') rows.push({ line, tokens: [] });
    else rows.at(-1)?.tokens.push(token);
  }
  return rows.map((row) => (
    <span class="line" data-line={row.line}>
      {inline(row.tokens)}
    </span>
  ));
}

/** Text kept as it is, line for line. */
export function Verbatim({ text, line, kind }: { text: string; line: number; kind: string }): ComponentChildren {
  return (
    <pre class={kind}>
      {text.split('\n').map((each, at) => (
        <span class="line" data-line={line + at}>
          {`${each}\n`}
        </span>
      ))}
    </pre>
  );
}

function list({ items, ordered, start }: Tokens.List, source: Source, first: number): ComponentChildren {
  const children = keyed(located(items, source, first), nameOf, ([{ task, checked, tokens }, line]) => (
    <li class={task ? 'task-item' : undefined} data-line={line}>
      {task && <Icon name={checked ? 'ticked' : 'unticked'} label={checked ? 'Done' : 'Not done'} />}
      {blocks(tokens, source, line)}
    </li>
  ));
  return ordered ? <ol start={start === '' ? 1 : start}>{children}</ol> : <ul>{children}</ul>;
}

/** The cells of a row beyond the header's, which marked drops. */
function surplus(row: string, columns: number): ComponentChildren {
  const cells = row
    .trim()
    .replace(/^\||\|$/g, '')
    .split(/(?<!\\)\|/);
  return cells.slice(columns).map((text) => (
    <td>
      <Phrase text={text} />
    </td>
  ));
}

function table({ header, rows, raw }: Tokens.Table, line: number): ComponentChildren {
  const written = raw.split('\n').slice(2);
  const cells = (row: Tokens.TableCell[]): ComponentChildren =>
    row.map((cell) => h(cell.header ? 'th' : 'td', { class: cell.align ?? undefined }, inline(cell.tokens)));
  return (
    <div class="scrolls">
      <table>
        <thead>
          <tr data-line={line}>{cells(header)}</tr>
        </thead>
        <tbody>
          {rows.map((row, at) => (
            <tr data-line={line + 2 + at}>
              {cells(row)}
              {surplus(written[at] ?? '', header.length)}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function block(token: MarkedToken, source: Source, line: number): ComponentChildren {
  switch (token.type) {
    case 'heading': {
      // The page has the only h1.
      const marks = { class: `level-${token.depth}`, 'data-line': line, 'data-anchor': anchorOf(token.text) };
      return h(`h${Math.min(token.depth + 1, 6)}`, marks, inline(token.tokens));
    }
    case 'paragraph':
      return <p>{lines(token.tokens, line)}</p>;
    case 'text':
      return token.tokens ? lines(token.tokens, line) : token.text;
    case 'list':
      return list(token, source, line);
    case 'table':
      return table(token, line);
    case 'blockquote':
      return <blockquote>{blocks(token.tokens, source, line)}</blockquote>;
    case 'code':
      return <Verbatim kind="code" text={token.text} line={token.codeBlockStyle ? line : line + 1} />;
    case 'hr':
      return <hr />;
    default:
      return <Verbatim kind="raw" text={token.raw.trim()} line={line} />;
  }
}

function blocks(tokens: readonly Token[], source: Source, first: number): ComponentChildren {
  const shown = known(tokens).filter(({ type }) => type !== 'checkbox');
  return keyed(located(shown, source, first), nameOf, ([token, line]) => block(token, source, line));
}

/** Markdown as elements. No string from the file is ever parsed as HTML. */
export function rendered({ text, line }: Prose): ComponentChildren {
  const source = text.split('\n');
  try {
    return blocks(new Lexer({ ...SYNTAX }).lex(text), (number) => source[number - line], line);
  } catch {
    // Quotes or lists nested some thousands deep overflow the stack.
    return <Verbatim kind="raw" text={text} line={line} />;
  }
}
