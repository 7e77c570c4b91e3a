import { readManifest } from './changes/manifest.ts';
import { type Plan, planChanges } from './changes/plan.ts';
import { withHooks } from './hooks/register.ts';
import { withMcp } from './mcp.ts';
import { chooseModels } from './models.ts';
import type { Options } from './options.ts';
import { type SdkLink, withLinkRecord } from './path/sdk-link.ts';
import { buildPayload, type Kit } from './payload.ts';
import { inheritedProfile } from './profiles.ts';
import { avoidsSkills, outrankedNotes } from './rivals.ts';
import type { Machine } from './runtimes/runtime.ts';
import type { Target } from './target.ts';

/** One target's changes, after the `earlier` plans of the same run. Where the flags leave a choice open, that of its earlier install stands. */
export function planTarget(
  kit: Kit,
  options: Options,
  machine: Machine,
  target: Target,
  link: SdkLink | undefined,
  earlier: readonly Plan[],
  newFolders?: string[],
): Plan {
  const previous = readManifest(target);
  if (options.uninstall) return planChanges(target, previous, undefined, newFolders);

  const allowSdk = options.allowSdk ?? previous?.allow_sdk ?? false;
  const profile = options.profile ?? (previous ? previous.profile : inheritedProfile(target.root)) ?? 'full';
  const choice = options.modelProfile ?? previous?.model_profile;
  const modelProfile = target.runtime.spawnFixed && choice !== 'auto' ? choice : undefined;
  const agents = kit.sources.agents.map(({ name }) => name);
  const { models, notes } = chooseModels(target, machine, agents, modelProfile);
  const payload = buildPayload(kit, target, machine, allowSdk, {
    profile,
    models,
    avoidsSkills: avoidsSkills(target, previous, machine),
  });
  const wanted = {
    ...payload,
    version: kit.version,
    allowSdk,
    profile,
    modelProfile,
    notes: [...notes, ...outrankedNotes(target, machine)],
  };
  const hooked = withHooks(wanted, target, machine, options.hooks, previous?.hooks);
  const served = (options.mcp ?? previous?.mcp) ? withMcp(hooked, target, machine, earlier) : hooked;
  return planChanges(target, previous, withLinkRecord(served, link), newFolders);
}
