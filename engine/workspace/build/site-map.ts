import path from 'node:path';
import { z } from 'zod';
import { formatJson, readJsonIfExists } from '../../support/json.ts';
import { hostingSchema } from '../hosting.ts';
import type { Workspace } from '../layout.ts';

export const SITE_MAP_FILE = 'site.json';

const routeSchema = z.looseObject({
  /** Relative to the project. */
  source: z.string(),
  type: z.enum(['classic', 'module', 'style']),
  /** The global variable that a rebuilt script puts its exports in. */
  global: z.string().optional(),
});

/** `site.json`: which source file answers at each of the app's original URLs. */
const siteMapSchema = z.looseObject({
  schemaVersion: z.literal('drydock-site/v1').default('drydock-site/v1'),
  /** Where the site's root is on its origin. */
  base: z.string().default('/'),
  /** The URL path that `index.html` is served at. */
  page: z.string().default('index.html'),
  /** By URL path below `base`. */
  routes: z.record(z.string(), routeSchema).default({}),
  /** `copies` gives, by URL path, the URL path of the file that the build repeats there. */
  hosting: hostingSchema.extend({ copies: z.record(z.string(), z.string()).optional() }).optional(),
  /** For the dev server. `vite.site-back-end.js` says what each field means. */
  backEnd: z
    .looseObject({
      origin: z.string(),
      others: z.array(z.string()).optional(),
      pages: z.array(z.string()).optional(),
    })
    .optional(),
});

export type Route = z.infer<typeof routeSchema>;
export type SiteMap = z.infer<typeof siteMapSchema>;

/** Undefined for a plain Vite project, which has none. */
export function readSiteMap({
  candidateRoot,
}: Pick<Workspace, 'candidateRoot'>): Promise<SiteMap | undefined> {
  return readJsonIfExists(path.join(candidateRoot, SITE_MAP_FILE), siteMapSchema);
}

export function formatSiteMap(siteMap: SiteMap): string {
  return formatJson(siteMap);
}

/** The route that a source file answers, if it has one. */
export function routeOfSource(
  siteMap: SiteMap | undefined,
  source: string,
): (Route & { readonly url: string }) | undefined {
  const found = Object.entries(siteMap?.routes ?? {}).find(([, route]) => route.source === source);
  return found && { ...found[1], url: found[0] };
}
