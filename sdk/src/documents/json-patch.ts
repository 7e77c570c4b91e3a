import { createScanner, getNodeValue, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { GsdError } from '../errors.ts';
import { applyEdits, type Edit, insert, replace, type Span } from './edits.ts';
import { checkJsonDepth, type Json, MAX_NESTING, nest, nestsTooDeeply } from './json.ts';
import { lineEnding, lineNumberAt } from './lines.ts';

// Edits to JSON, with or without comments, that keep every byte outside the member they touch.

const spanOf = (node: Node): Span => ({ start: node.offset, end: node.offset + node.length });

/** Where and why text is not JSON, or undefined if it is. `loose` allows comments and trailing commas. */
export function syntaxProblem(text: string, loose: boolean): string | undefined {
  if (nestsTooDeeply(text)) return `it is nested over ${MAX_NESTING} levels deep`;
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: loose, disallowComments: !loose });
  const [first] = errors;
  if (!first) return root?.type === 'object' ? undefined : 'line 1: expected an object';
  const comma = /,\s*$/.exec(text.slice(Math.max(0, first.offset - 200), first.offset))?.[0];
  if (comma && /[}\]]/.test(text.charAt(first.offset))) {
    return `line ${lineNumberAt(text, first.offset - comma.length)}: trailing comma`;
  }
  const cause = printParseErrorCode(first.error).replace(/\B(?=[A-Z])/g, ' ');
  return `line ${lineNumberAt(text, first.offset)}: ${cause.toLowerCase()}`;
}

/** One edit looks at the same text several times. */
let lastParsed: { text: string; root: Node } | undefined;

function parse(text: string): Node {
  if (lastParsed?.text === text) return lastParsed.root;
  checkJsonDepth(text);
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  if (errors.length || root?.type !== 'object')
    throw new GsdError('document_invalid', `${syntaxProblem(text, true)}. Fix it and try again.`);
  lastParsed = { text, root };
  return root;
}

/** Keys of objects, and places in lists. */
export type JsonPath = readonly (string | number)[];

function childOf(node: Node, step: string | number | undefined): Node | undefined {
  if (typeof step === 'number') return node.type === 'array' ? node.children?.[step] : undefined;
  if (node.type !== 'object') return undefined;
  return node.children?.findLast((member) => member.children?.[0]?.value === step)?.children?.[1];
}

/** The deepest node that exists along a path. Of duplicate keys the last counts, as in `JSON.parse`. */
function descend(text: string, path: JsonPath): { node: Node; depth: number } {
  let node = parse(text);
  let depth = 0;
  for (; depth < path.length; depth++) {
    const child = childOf(node, path[depth]);
    if (!child) break;
    node = child;
  }
  return { node, depth };
}

/** The value at a path and the text that spells it. */
export function readJsonAt(text: string, path: JsonPath): { value: Json; source: string } | undefined {
  const { node, depth } = descend(text, path);
  return depth < path.length ? undefined : { value: getNodeValue(node), source: text.substr(node.offset, node.length) };
}

const lineStart = (text: string, offset: number): number => text.lastIndexOf(lineEnding(text), offset - 1) + 1;
const indentAt = (text: string, offset: number): string =>
  /^[ \t]*/.exec(text.slice(lineStart(text, offset), offset))?.[0] ?? '';
const indentUnit = (text: string): string => /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
const format = (text: string, value: Json, indent: string): string =>
  JSON.stringify(value, null, indentUnit(text)).replaceAll('\n', `\n${indent}`);

/** The comma that follows an offset, past any comments. */
function commaAfter(text: string, offset: number): Span | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(offset);
  scanner.scan();
  const start = scanner.getTokenOffset();
  return text[start] === ',' ? { start, end: start + 1 } : undefined;
}

function appendMember(text: string, container: Node, label: string, value: Json): Edit[] {
  const { start, end } = spanOf(container);
  const last = container.children?.at(-1);
  if (!last) {
    const outer = indentAt(text, start);
    const inner = outer + indentUnit(text);
    const closing = /[\r\n]/.test(text.slice(start, end)) ? '' : `\n${outer}`;
    return [insert(start + 1, `\n${inner}${label}${format(text, value, inner)}${closing}`)];
  }
  const lastEnd = spanOf(last).end;
  const trailing = commaAfter(text, lastEnd);
  const after = trailing?.end ?? lastEnd;
  const restOfLine = /^[ \t]*(?:\/\/.*|\/\*(?:(?!\*\/).)*\*\/[ \t]*)?(?=[\r\n])/.exec(text.slice(after))?.[0];
  if (restOfLine === undefined || lineStart(text, last.offset) <= start) {
    return [insert(lastEnd, `, ${label}${JSON.stringify(value)}`)];
  }
  const indent = indentAt(text, last.offset);
  const line = insert(
    after + restOfLine.length,
    `\n${indent}${label}${format(text, value, indent)}${trailing ? ',' : ''}`,
  );
  return trailing ? [line] : [insert(lastEnd, ','), line];
}

/** Sets the value at a path, creating the objects on the way. A non-object in the way is replaced. */
export function setJsonAt(text: string, path: readonly string[], value: Json): string {
  const { node, depth } = descend(text, path);
  const [key, ...rest] = path.slice(depth);
  if (key !== undefined && node.type === 'object') {
    return applyEdits(text, appendMember(text, node, `${JSON.stringify(key)}: `, nest(rest, value)));
  }
  const whole = nest(path.slice(depth), value);
  if (JSON.stringify(getNodeValue(node)) === JSON.stringify(whole)) return text;
  return applyEdits(text, [replace(spanOf(node), format(text, whole, indentAt(text, node.offset)))]);
}

/** Appends to the list at a path, creating it if need be. */
export function appendJsonItem(text: string, path: readonly string[], item: Json): string {
  const { node, depth } = descend(text, path);
  if (depth < path.length || node.type !== 'array') return setJsonAt(text, path, [item]);
  return applyEdits(text, appendMember(text, node, '', item));
}

/** Puts exact text in place of the value at a path. */
export function restoreJsonAt(text: string, path: JsonPath, source: string): string {
  const { node, depth } = descend(text, path);
  return depth < path.length ? text : text.slice(0, node.offset) + source + text.slice(spanOf(node).end);
}

/** Removes the key or item at a path or, given `item`, that item of the list there. It undoes an append exactly. */
export function removeJsonAt(text: string, path: JsonPath, item?: string): string {
  const { node, depth } = descend(text, path);
  const own = node.parent?.type === 'array' ? node : node.parent;
  const member = item === undefined ? own : node.children?.find((child) => child.value === item);
  const siblings = member?.parent?.children;
  if (depth < path.length || !member || !siblings) return text;
  const { start, end } = spanOf(member);
  const before = text.slice(0, start);
  const previous = siblings[siblings.indexOf(member) - 1];
  const comma = commaAfter(text, end) ?? (previous && commaAfter(text, spanOf(previous).end));
  // Taking the line break before the member would join whatever follows it to a `//` comment above.
  const gap = before.slice(previous ? spanOf(previous).end : member.parent?.offset);
  const sharesLine = !/^[ \t,]*[\r\n]/.test(text.slice(end)) && /\/\/.*\s*$/.test(gap.slice(-500));
  const from = sharesLine
    ? start
    : before.trimEnd().length + (/^[ \t]*(?=[\r\n])/.exec(before.slice(before.trimEnd().length))?.[0].length ?? 0);
  return applyEdits(text, [replace({ start: from, end }, ''), ...(comma ? [replace(comma, '')] : [])]);
}
