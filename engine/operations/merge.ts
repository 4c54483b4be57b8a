import type { mergeOperations } from '../protocol/operations/merge.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof mergeOperations> = {};
