import type { verifyOperations } from '../protocol/operations/verify.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof verifyOperations> = {};
