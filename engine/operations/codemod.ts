import type { codemodOperations } from '../protocol/operations/codemod.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof codemodOperations> = {};
