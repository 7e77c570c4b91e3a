import { eachLine } from './lines.ts';

const MARK = '[REDACTED]';
const LONG_RUN = /[\w+/-]{32,}=*/g;

const SECRET_NAME =
  'pass(?:word|wd|phrase)|[_-]pass|pwd|secret|token|credentials?|(?:api|access|private|secret|signing|account)[ _-]?key|_key';
const VALUE = String.raw`"[^"\n]+"|'[^'\n]+'|[^\s"']\S*`;

/** Each pattern's first group is context, which stays. Repeats that can fail are bounded, to keep the time linear. */
const SECRETS: [source: string, flags: string][] = [
  [String.raw`()-----BEGIN [A-Z ]{0,30}PRIVATE KEY[\s\S]*?(?:-----END [A-Z ]{0,40}-----|$)`, 'g'],
  [String.raw`(://[^\s:/@]{0,100}:)[^\s/]{1,300}(?=@)`, 'g'],
  [String.raw`(\bBearer[ \t]{1,9})[\w.~+/=-]{8,}`, 'gi'],
  [String.raw`(\b(?:authorization|cookie)["']?[ \t]{0,9}:[ \t]{0,9})(?![ \t]|Bearer \[)[^\n]+`, 'gi'],
  [String.raw`((?:${SECRET_NAME})(?:\\?["'])?[ \t]{0,9}(?::=|=>?|:)[ \t]{0,9})(?!\[REDACTED)(?:${VALUE})`, 'gi'],
  [String.raw`(--[\w-]{0,30}(?:password|secret|token|key)[ \t]{1,9})(?!-|\[REDACTED)(?:${VALUE})`, 'gi'],
  [String.raw`(\b(?:password|passphrase|secret|token|key) is )(?=\S{0,40}[\d"'])(?:${VALUE})`, 'gi'],
  [String.raw`( (?:-u|--user) [^\s:]{1,100}:)\S+`, 'g'],
  [String.raw`(hooks\.slack\.com/services/|/api/webhooks/)[\w/-]+`, 'g'],
  [
    String.raw`()\b(?:(?:sk|rk|gh[pousr]|github_pat|glpat|xox[a-z]|xapp|hf|npm|pypi|whsec)[_-]|AIza)(?=[\w-]{0,60}[A-Z\d])[\w-]{16,}`,
    'g',
  ],
  [String.raw`()\b(?:AKIA|ASIA)[A-Z\d]{16}\b`, 'g'],
  [String.raw`()\beyJ[\w-]{8,}(?:\.[\w-]*){0,4}`, 'g'],
];

/** A key of no known make: long hex that is no commit's hash, or a long run that keeps switching between cases and digits. */
function looksRandom(run: string): boolean {
  if (/^[\da-f]+$/i.test(run)) return run.length !== 40;
  const switches = run.match(/[A-Z][a-z]*|[a-z]+|\d+/g)?.length ?? 0;
  return /\d/.test(run) && /[a-z]/.test(run) && /[A-Z]/.test(run) && switches > run.length / 3;
}

/** Hides what looks like a credential. It goes by shape, so it errs toward hiding, and can miss a plain word. */
export function redactSecrets(text: string): { text: string; count: number } {
  let count = 0;
  const hide = (context: string): string => {
    count++;
    return context + MARK;
  };
  const known = SECRETS.reduce(
    (rest, [source, flags]) => rest.replace(new RegExp(source, flags), (_, context: string) => hide(context)),
    text,
  );
  return { text: known.replace(LONG_RUN, (run) => (looksRandom(run) ? hide('') : run)), count };
}

const STAND_IN = /^(?:[<${[%*.…]|x{3}|your|example|change-?me|(?:pass(?:word)?|secret|token)$)/i;
const VARIABLE_NAME = /^[A-Z][A-Z\d]*(?:_[A-Z\d]+)+$/;
const CODE_OR_PATH = /[(<{[]|\benv\.|^[\w./@-]+\.[a-z]{1,5}(?::[\d-]+)?$/;

/** Whether what follows `password:` and the like is a value, and not prose, code or the name of where it is kept. */
function isLiteral(context: string, written: string): boolean {
  const value = written.replace(/^[`"']+|[`"'.,;|)]{1,20}$/g, '').replace(/^(?:Basic|Bearer|Token) /i, '');
  if (/\s/.test(value) || STAND_IN.test(value) || VARIABLE_NAME.test(value)) return false;
  if (context.includes('://')) return true;
  if (/^["']/.test(written)) return value.length >= 6 && !CODE_OR_PATH.test(value);
  const isAssigned = /[A-Z]=$/.test(context);
  return value.length >= 8 && (isAssigned || /\d/.test(value)) && !CODE_OR_PATH.test(value);
}

/**
 * The numbers of the lines that seem to hold a credential. It serves to refuse a file, so unlike `redactSecrets` it
 * lets pass what only speaks of one.
 */
export function secretLines(text: string): number[] {
  const patterns = SECRETS.map(([source, flags]) => new RegExp(source, flags));
  const holdsOne = (line: string): boolean =>
    patterns.some((pattern) =>
      [...line.matchAll(pattern)].some(
        ([whole, context = '']) => !context || isLiteral(context, whole.slice(context.length)),
      ),
    ) ||
    (/key|token|secret|password|credential/i.test(line) && (line.match(LONG_RUN) ?? []).some(looksRandom));
  return [...eachLine(text)].filter((line) => holdsOne(line.text)).map(({ number }) => number);
}
