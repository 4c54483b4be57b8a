import type { equivOperations } from '../protocol/operations/equiv.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof equivOperations> = {};
