import { GsdError } from '../../errors.ts';
import { type AnyQuery, spellingsOf } from '../../query/define.ts';
import { describeFields } from '../../query/input.ts';
import { GLOBAL_FLAGS } from './global-flags.ts';
import { VERBS } from './verbs.ts';

export const SHELLS = ['bash', 'zsh', 'fish'];

const GLOBALS = GLOBAL_FLAGS.flatMap(({ names }) => names.filter((name) => name.startsWith('--')));
/** The word after one of these is its value, and so not the query's name. */
const TAKE_VALUES = GLOBAL_FLAGS.flatMap(({ names, value }) => (value ? names : []));

const commands = (): string => ['query', ...Object.keys(VERBS), 'mcp', 'merge-driver', 'completion'].join(' ');

const flagsOf = (query: AnyQuery): string[] =>
  describeFields(query.input).flatMap(({ kind, flag }) => (kind === 'record' ? [] : [flag]));
const choicesOf = (query: AnyQuery): string[] => describeFields(query.input).flatMap(({ options }) => options ?? []);

/** Sets `offers` from `before` (the words so far) and `current`. It is both bash and zsh. */
function offersFunction(queries: readonly AnyQuery[]): string {
  const cases = queries.map(
    (query) =>
      `    ${spellingsOf(query).join('|')}) flags='${flagsOf(query).join(' ')}' choices='${choicesOf(query).join(' ')}' ;;`,
  );
  return `  local word skip= command= name= flags= choices= offers=
  for word in "\${before[@]}"; do
    if [ -n "$skip" ]; then skip=; continue; fi
    case $word in
      ${TAKE_VALUES.join('|')}) skip=1 ;;
      -*) ;;
      *) if [ -z "$command" ]; then command=$word; elif [ -z "$name" ]; then name=$word; fi ;;
    esac
  done
  case $name in
${cases.join('\n')}
  esac
  case $skip:$current:$command:$name in
    1:*) ;;
    :-*) offers="$flags ${GLOBALS.join(' ')}" ;;
    *::) offers='${commands()}' ;;
    *:completion:) offers='${SHELLS.join(' ')}' ;;
    *:query:) offers='${queries.flatMap(spellingsOf).join(' ')}' ;;
    *) offers=$choices ;;
  esac`;
}

const bash = (queries: readonly AnyQuery[]): string => `_gsd_sdk() {
  local current=\${COMP_WORDS[COMP_CWORD]} before=("\${COMP_WORDS[@]:1:COMP_CWORD-1}")
${offersFunction(queries)}
  COMPREPLY=($(compgen -W "$offers" -- "$current"))
}
complete -o default -F _gsd_sdk gsd-sdk`;

const zsh = (queries: readonly AnyQuery[]): string => `#compdef gsd-sdk
_gsd_sdk() {
  local current=\${words[CURRENT]}
  local -a before=("\${(@)words[2,CURRENT-1]}")
${offersFunction(queries)}
  compadd -- \${=offers} || _files
}
if [ "\${funcstack[1]}" = _gsd-sdk ]; then _gsd_sdk "$@"; else compdef _gsd_sdk gsd-sdk; fi`;

function fish(queries: readonly AnyQuery[]): string {
  const quote = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  const offer = (condition: string, what: string): string => `complete -c gsd-sdk -n ${quote(condition)} ${what}`;
  return [
    `function __gsd_sdk_wants_name
  set -l words (commandline -opc)
  test "$words[-1]" = query
end`,
    offer(`not __fish_seen_subcommand_from ${commands()}`, `-f -a '${commands()}'`),
    offer('__fish_seen_subcommand_from completion', `-f -a '${SHELLS.join(' ')}'`),
    ...GLOBALS.map((flag) => `complete -c gsd-sdk -l ${flag.slice(2)}${TAKE_VALUES.includes(flag) ? ' -r' : ''}`),
    ...queries.flatMap((query) => {
      const names = spellingsOf(query).join(' ');
      const named = `__fish_seen_subcommand_from ${names}`;
      return [
        offer('__gsd_sdk_wants_name', `-f -a '${names}' -d ${quote(query.summary.replace(/\. .*|\.$/, ''))}`),
        ...flagsOf(query).map((flag) => offer(named, `-l ${flag.slice(2)}`)),
        ...(choicesOf(query).length ? [offer(named, `-a '${choicesOf(query).join(' ')}'`)] : []),
      ];
    }),
  ].join('\n');
}

/** A script that completes query names, flags and fixed choices, and otherwise file names. */
export function completionScript(words: readonly string[], queries: readonly AnyQuery[]): string {
  const write = new Map(Object.entries({ bash, zsh, fish })).get(words.join(' '));
  if (!write) throw new GsdError('usage', `Expected gsd-sdk completion ${SHELLS.join('|')}.`);
  return write(queries);
}
