import type { recoverOperations } from '../protocol/operations/recover.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof recoverOperations> = {};
