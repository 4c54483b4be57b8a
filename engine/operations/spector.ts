import type { spectorOperations } from '../protocol/operations/spector.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof spectorOperations> = {};
