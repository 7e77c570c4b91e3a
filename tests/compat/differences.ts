import { unpadded } from './evidence.ts';

// Where our answer departs from 1.42.3's. Keys that only we have are no difference.

const typeOf = (value) => (value === null ? 'null' : Array.isArray(value) ? 'list' : typeof value);

/** The keys that say which entry of a list this is, so that one extra entry does not shift all the others. */
const IDENTITIES = ['number', 'id', 'file_path', 'file', 'slug', 'version', 'phase', 'path'];

function identityOf(theirs, ours) {
  const tellsApart = (key, list) =>
    list.every((entry) => entry?.[key] !== undefined) &&
    new Set(list.map((entry) => unpadded(entry[key]))).size === list.length;
  return IDENTITIES.find((key) => tellsApart(key, theirs) && tellsApart(key, ours));
}

function* inLists(theirs, ours, key, within) {
  const whole = { kind: 'value', key, theirs, ours, within };
  if (!theirs.some((entry) => typeOf(entry) === 'object') || !ours.length) {
    if (JSON.stringify(theirs) === JSON.stringify(ours)) return;
    const retyped = theirs.length && ours.length && typeOf(theirs[0]) !== typeOf(ours[0]);
    yield retyped ? { ...whole, kind: 'type' } : whole;
    return;
  }
  const identity = identityOf(theirs, ours);
  if (identity) {
    const names = (list) => list.map((entry) => unpadded(entry[identity]));
    const [theirNames, ourNames] = [names(theirs), names(ours)];
    if (theirNames.join() !== ourNames.join()) yield whole;
    for (const [index, name] of theirNames.entries())
      if (ourNames.includes(name)) yield* inValues(theirs[index], ours[ourNames.indexOf(name)], `${key}[]`, within);
  } else if (theirs.length === ours.length) {
    for (const [index, entry] of theirs.entries()) yield* inValues(entry, ours[index], `${key}[]`, within);
  } else {
    yield whole;
    // The entries cannot be paired, but each of their keys must still be in one of ours, with its type.
    const fields = new Map(theirs.flatMap((entry) => Object.entries(entry ?? {})));
    for (const [name, value] of fields) {
      const found = ours.map((entry) => entry?.[name]).filter((each) => each !== undefined);
      if (found.some((each) => each === null || value === null || typeOf(each) === typeOf(value))) continue;
      yield {
        kind: found.length ? 'type' : 'missing',
        key: `${key}[].${name}`,
        theirs: value,
        ours: found[0],
        within: whole,
      };
    }
  }
}

function* inValues(theirs, ours, key, within) {
  const [theirType, ourType] = [typeOf(theirs), typeOf(ours)];
  const difference = (kind) => ({ kind, key, theirs, ours, within });
  if (ours === undefined) yield difference('missing');
  else if (theirType !== ourType) yield difference(theirs === null || ours === null ? 'value' : 'type');
  else if (theirType === 'list') yield* inLists(theirs, ours, key, within);
  else if (theirType === 'object') {
    for (const name of Object.keys(theirs))
      yield* inValues(theirs[name], ours[name], key ? `${key}.${name}` : name, { theirs, ours });
  } else if (theirs !== ours) yield difference('value');
}

/**
 * Each difference between two answers, as `{ kind, key, theirs, ours, within }`. `key` is a path such as
 * `phases[].name`, and `within` has the two objects that hold it. Null against a value is a `value`, not a `type`.
 */
export function differences(theirs, ours) {
  if ('failure' in theirs && 'failure' in ours) return [];
  if ('failure' in theirs) return [{ kind: 'outcome', key: '(theirs)', theirs: theirs.failure, ours: ours.value }];
  if ('failure' in ours)
    return [{ kind: 'outcome', key: `(${ours.reason})`, theirs: theirs.value, ours: ours.failure }];
  return [...inValues(theirs.value, ours.value, '')];
}
