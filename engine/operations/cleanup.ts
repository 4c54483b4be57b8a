import type { cleanupOperations } from '../protocol/operations/cleanup.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof cleanupOperations> = {};
