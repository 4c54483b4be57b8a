import type { cockpitOperations } from '../protocol/operations/cockpit.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof cockpitOperations> = {};
