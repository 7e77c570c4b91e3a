import type { RuntimeId } from '../runtime.ts';
import type { Adapter } from './adapter.ts';
import { claude } from './claude.ts';
import { cline } from './cline.ts';
import { codex } from './codex.ts';
import { gemini } from './gemini.ts';
import { opencode } from './opencode.ts';
import { pi } from './pi.ts';

export const ADAPTERS: Record<RuntimeId, Adapter> = { claude, codex, gemini, opencode, cline, pi };
