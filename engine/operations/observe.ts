import type { observeOperations } from '../protocol/operations/observe.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof observeOperations> = {};
