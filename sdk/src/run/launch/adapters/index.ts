import type { RuntimeId } from '../runtime.ts';
import type { Adapter } from './adapter.ts';
import { claude } from './claude.ts';

export const ADAPTERS: Partial<Record<RuntimeId, Adapter>> = { claude };
