import type { vendorOperations } from '../protocol/operations/vendor.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof vendorOperations> = {};
