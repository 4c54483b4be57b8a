import { z } from 'zod';

/** How the app's host served its files, beyond handing each out under its name. */
export const hostingSchema = z.looseObject({
  /** The page that answers the app's own routes in its folder, where that is not `index.html`. */
  fallback: z.string().optional(),
  /** By URL path: the name on disk of each file whose own name some disk cannot hold. */
  storedAs: z.record(z.string(), z.string()).optional(),
  /** The `.gz` and `.br` files, besides code, that the browser unpacks. */
  encoded: z.array(z.string()).optional(),
  /** Response headers. In `path`, which starts at the site's root, `*` stands for anything. */
  headers: z
    .array(z.looseObject({ path: z.string(), values: z.record(z.string(), z.string()) }))
    .optional(),
});

export type Hosting = z.infer<typeof hostingSchema>;
export type HeaderRule = NonNullable<Hosting['headers']>[number];

/** No app unpacks its own pages, scripts or styles: their host must have had the browser do it. */
export const COMPRESSED_CODE = /\.([cm]?js|css|html?|map)\.(gz|br)$/i;

/** Browsers add a word in the user's language to a saved script: `.download`, `.Без названия`. */
const SAVED_SCRIPT_ENDING =
  /(?<=\.[cm]?js)(\(\d+\))?\.(?!(map|txt|gz|br|zst|zip|bak|orig|old|ts|flow|mem|symbols|json|html?|css|[cm]?js|wasm|data|php)$)[\p{L}\p{M} -]+$/iu;

export function withoutSavedEnding(file: string): string {
  return file.replace(SAVED_SCRIPT_ENDING, '');
}

/** `app.js`, for the names that a host, a browser or a mirroring tool gives to a copy of it. */
export function plainNameOf(file: string): string {
  return withoutSavedEnding(file.replace(/\?.*/s, '').replace(/\.(gz|br)$/i, ''));
}

export function storedNameOf({ storedAs = {} }: Hosting, file: string): string {
  return (Object.hasOwn(storedAs, file) && storedAs[file]) || file;
}

export function matchesPath(pattern: string, sitePath: string): boolean {
  const [first = '', ...rest] = pattern.split('*');
  const last = rest.pop();
  const path = `/${sitePath}`;
  if (last === undefined) return path === first;
  let end = first.length;
  for (const part of rest) {
    const found = path.indexOf(part, end);
    if (found === -1) return false;
    end = found + part.length;
  }
  return path.startsWith(first) && path.slice(end).endsWith(last);
}

export function headersFor({ headers = [] }: Hosting, sitePath: string): Record<string, string> {
  const rules = headers.filter(({ path }) => matchesPath(path, sitePath));
  return Object.fromEntries(rules.flatMap(({ values }) => Object.entries(values)));
}
