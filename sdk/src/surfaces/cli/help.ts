import type { AnyQuery } from '../../query/define.ts';
import { describeFields, type FieldInfo } from '../../query/input.ts';
import { GLOBAL_FLAGS } from './global-flags.ts';
import type { Verb } from './verbs.ts';

export function columns(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n');
}

function placeholder(field: FieldInfo): string {
  return `<${field.options?.join('|') ?? field.flag.slice(2)}>${field.kind === 'list' ? '...' : ''}`;
}

/** Each field as it is typed, positional ones first. */
export function typedFields(query: AnyQuery): (FieldInfo & { typed: string })[] {
  const fields = describeFields(query.input);
  const positional = (query.positional ?? []).flatMap((slot) =>
    fields.filter(({ key }) => key === slot.replace('...', '')),
  );
  const asFlag = (field: FieldInfo): string => {
    if (field.key === query.otherFlags) return '--<name> <value>...';
    return field.kind === 'toggle' ? field.flag : `${field.flag} ${placeholder(field)}`;
  };
  return [
    ...positional.map((field) => ({ ...field, typed: placeholder(field) })),
    ...fields.filter((field) => !positional.includes(field)).map((field) => ({ ...field, typed: asFlag(field) })),
  ];
}

export const synopsis = (query: AnyQuery): string =>
  [query.name, ...typedFields(query).map(({ typed, required }) => (required ? typed : `[${typed}]`))].join(' ');

const globalHelp = (title = 'Flags for every query', flags = GLOBAL_FLAGS): string =>
  `${title}:\n${columns(flags.map(({ names, value, about }) => [`${names.join(', ')} ${value ?? ''}`, about]))}`;

export function queryHelp(query: AnyQuery, program = 'gsd-sdk query', closing = globalHelp()): string {
  const fields = typedFields(query);
  return [
    `Usage: ${program} ${synopsis(query)}`,
    `${query.summary}${query.writes ? ' (Writes.)' : ''}`,
    ...(query.aliases?.length ? [`Also: ${query.aliases.join(', ')}`] : []),
    ...(fields.length ? [columns(fields.map(({ typed, about }) => [typed, about]))] : []),
    closing,
  ].join('\n\n');
}

export const verbHelp = (verb: AnyQuery): string =>
  queryHelp(
    verb,
    'gsd-sdk',
    globalHelp(
      'Also',
      GLOBAL_FLAGS.filter(({ key }) => ['cwd', 'workstream', 'jsonErrors'].includes(key)),
    ),
  );

export const ownUsage = (verbs: Record<string, Verb>): string =>
  [
    'query <name> [arguments] [flags]',
    ...Object.values(verbs).map(({ usage }) => usage),
    'mcp [--cwd <folder>] [--ws <name>]',
    'merge-driver --install|--uninstall',
    'update | sync-skills',
    'completion bash|zsh|fish',
  ]
    .map((line) => `gsd-sdk ${line}`)
    .join('\n       ');

export function overview(queries: readonly AnyQuery[], usage: string): string {
  return [
    `Usage: ${usage}`,
    'Reads and updates the .planning/ folder of a GSD project, and prints JSON.',
    `Queries (add --help after one for its arguments):\n${columns(queries.map(({ name, summary }) => [name, summary.replace(/\. .*/, '.')]))}`,
    globalHelp(),
  ].join('\n\n');
}
