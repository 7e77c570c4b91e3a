import { GsdError } from '../../errors.ts';
import { addKey, type Changed, type KeyChange, removeKeys, rotateKey } from '../../run/keys/changes.ts';
import { diagnoseKeys } from '../../run/keys/doctor.ts';
import { listKeys } from '../../run/keys/listing.ts';
import { PROVIDER_IDS } from '../../run/keys/providers.ts';
import { testKeys } from '../../run/keys/trial.ts';
import { type KeysRequest, keysHelp, parseKeysCall } from './keys-arguments.ts';
import { changedText, diagnosisText, listingText, trialsText } from './keys-text.ts';
import { asJson } from './output.ts';
import { Interrupted, readSecret, type SecretSource } from './secret-input.ts';
import type { VerbCall } from './verbs.ts';

interface Outcome {
  result: object;
  text: string;
  ok: boolean;
}

async function changeKey(
  { host, stderr }: VerbCall,
  request: KeysRequest,
  input: () => SecretSource,
): Promise<Changed> {
  const { action, provider, entry, expires, endpoint } = request;
  if (!provider) throw new GsdError('sdk_missing_arg', `keys ${action} needs a provider: ${PROVIDER_IDS.join(', ')}.`);
  if (action === 'remove') return removeKeys(host, provider, request.all ? 'all' : entry);
  const ask = (): Promise<string> => readSecret(input(), `New key for ${provider}: `, stderr);
  const change: KeyChange = { provider, entry, expires, endpoint, ask };
  return action === 'add' ? addKey(host, change, request.replace) : rotateKey(host, change, request.timeoutMs);
}

async function perform(call: VerbCall, request: KeysRequest, input: () => SecretSource): Promise<Outcome> {
  const { action, provider } = request;
  const providers = provider ? [provider] : PROVIDER_IDS;
  if (action === 'list') {
    const result = listKeys(call.host, providers);
    return { result, text: listingText(result), ok: true };
  }
  if (action === 'doctor') {
    const result = diagnoseKeys(call.host);
    return { result, text: diagnosisText(result), ok: result.ok };
  }
  if (action === 'test') {
    const results = await testKeys(call.host, providers, request.timeoutMs);
    if (!results.length)
      throw new GsdError('not_found', `There is no key to test. Use gsd-sdk keys add ${provider ?? '<provider>'}.`);
    const ok = results.every(({ status }) => status === 'valid');
    return { result: { ok, results }, text: trialsText(results), ok };
  }
  const result = await changeKey(call, request, input);
  return { result, text: changedText(result), ok: result.action !== 'kept' };
}

/** `gsd-sdk keys`. Standard input is opened only when a key is wanted. */
export async function keysVerb(call: VerbCall, input = (): SecretSource => process.stdin): Promise<number> {
  if (call.flags.help) {
    call.stdout(`${keysHelp()}\n`);
    return 0;
  }
  const request = parseKeysCall(call);
  try {
    const { result, text, ok } = await perform(call, request, input);
    call.stdout(`${request.json ? asJson(result) : text}\n`);
    return ok ? 0 : 1;
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
    call.stderr('Cancelled. Nothing was stored.\n');
    return 130;
  }
}
