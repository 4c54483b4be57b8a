import type { BrowserContextOptions } from 'playwright-core';
import { z } from 'zod';
import { readUnicodeJson } from '../../../../support/json.ts';

const pair = z.object({ name: z.string(), value: z.string() });

const stateSchema = z
  .object({
    cookies: z
      .array(
        pair.extend({
          domain: z.string(),
          path: z.string().default('/'),
          expires: z.number().default(-1),
          httpOnly: z.boolean().default(false),
          secure: z.boolean().default(false),
          sameSite: z.enum(['Strict', 'Lax', 'None']).default('Lax'),
        }),
      )
      .default([]),
    // Loose, so that what Playwright keeps of IndexedDB goes back to it.
    origins: z
      .array(z.looseObject({ origin: z.url(), localStorage: z.array(pair).default([]) }))
      .default([]),
  })
  .refine(
    ({ cookies, origins }) => cookies.length + origins.length > 0,
    'It has no cookies and no origins',
  );

export function readStorageState(file: string): Promise<BrowserContextOptions['storageState']> {
  const advice =
    'Sign in with `npx playwright open --save-storage=state.json <url>`, and give that file.';
  return readUnicodeJson(file, stateSchema, advice);
}
