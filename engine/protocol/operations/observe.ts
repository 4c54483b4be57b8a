import { z } from 'zod';
import type { PageSnapshot } from '../observe.ts';
import { browserFields, operation, resultOf, workspaceField } from '../operation.ts';

export const observeOperations = {
  observe: operation({
    summary: 'Describe what a visitor sees on the first screen',
    command: { names: ['observe'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      donor: z.boolean().default(false).describe('look at the donor instead of the candidate'),
      open: z
        .string()
        .optional()
        .meta({ description: 'look at this page of the site', valueName: 'path' }),
      scroll: z
        .number()
        .positive()
        .optional()
        .meta({ description: 'scroll down first', valueName: 'screens' }),
      ...browserFields,
    }),
    result: resultOf<PageSnapshot>(),
  }),
};
