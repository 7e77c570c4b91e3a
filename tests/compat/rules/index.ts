import { AUDIT_RULES } from './audits.ts';
import { CLOSING_RULES } from './closing.ts';
import { DOCUMENT_RULES } from './documents.ts';
import { PHASE_RULES } from './phases.ts';
import { ROUTING_RULES } from './routing.ts';
import { SETTING_RULES } from './settings.ts';
import { STATE_RULES } from './state.ts';

export const RULES = [
  ...PHASE_RULES,
  ...ROUTING_RULES,
  ...STATE_RULES,
  ...DOCUMENT_RULES,
  ...CLOSING_RULES,
  ...AUDIT_RULES,
  ...SETTING_RULES,
];
