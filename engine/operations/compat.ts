import type { compatOperations } from '../protocol/operations/compat.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof compatOperations> = {};
