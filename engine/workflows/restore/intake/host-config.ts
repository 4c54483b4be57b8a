// Reads what a site's own files say about its host.
import { DrydockError } from '../../../support/errors.ts';
import { decodeText } from '../../../support/text.ts';
import type { HeaderRule } from '../../../workspace/hosting.ts';

type Files = ReadonlyMap<string, Buffer>;

const ISOLATION = {
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-embedder-policy': 'require-corp',
};

const OTHER_CONFIG =
  /^(netlify\.toml|(vercel|firebase|serve|staticwebapp\.config)\.json|\.htaccess|web\.config|Caddyfile|[\w.-]+\.conf)$/i;

/** These describe the deployed bytes, or a connection that the page does not have. */
const NOT_SERVED =
  /^(content-(security-policy.*|encoding|length)|transfer-encoding|strict-transport-security|cache-control|basic-auth|set-cookie|link)$/;

const NEEDS_ISOLATION =
  /new SharedArrayBuffer\b|\bcrossOriginIsolated\b|WebAssembly\.Memory\(\{[^}]{0,200}shared["']?:\s*(!0|true)/;

const MAX_CONFIG_BYTES = 10_000_000;

function linesOf(name: string, content: Buffer | undefined): string[] {
  if (content && content.length > MAX_CONFIG_BYTES) {
    throw new DrydockError(
      'too-large',
      `${name} is over ${MAX_CONFIG_BYTES / 1e6} MB, which is too long for a host's settings. Take it out of the app, or shorten it.`,
    );
  }
  const lines = content ? decodeText(content).text.split(/\r?\n/) : [];
  return lines.map((line) => line.trim()).filter((line) => line && !line.startsWith('#'));
}

/** The `_headers` file of Netlify and Cloudflare Pages. */
function readHeadersFile(files: Files, basePath: string): HeaderRule[] {
  const rules: HeaderRule[] = [];
  for (const line of linesOf('_headers', files.get('_headers'))) {
    const path = /^(?:https?:\/\/[^/]*)?(\/.*)$/.exec(line)?.[1]?.replace(/:\w+/g, '*');
    const [, name = '', value] = /^([\w-]+):\s*([ -~]+)$/.exec(line) ?? [];
    const rule = rules.at(-1);
    if (path) {
      const below = path.startsWith(basePath) ? path.slice(basePath.length - 1) : path;
      rules.push({ path: below, values: {} });
    } else if (rule && value && !NOT_SERVED.test(name.toLowerCase())) {
      rule.values[name.toLowerCase()] = value;
    }
  }
  return rules.filter(({ values }) => Object.keys(values).length > 0);
}

function asksForIsolation(name: string, content: Buffer): boolean {
  const setting = /cross-origin-embedder-policy\W+(value\W+)?(require-corp|credentialless)/i;
  return OTHER_CONFIG.test(name) && setting.test(linesOf(name, content).join('\n'));
}

function needsIsolation(name: string, content: Buffer): boolean {
  return /\.([cm]?js|html?)(\.[^/]*)?$/i.test(name) && !name.endsWith('.map')
    ? NEEDS_ISOLATION.test(content.toString('latin1'))
    : false;
}

/** `note` is for the user, where the headers are a guess. */
export function findHeaders(
  files: Files,
  basePath: string,
): { headers: HeaderRule[]; note?: string } {
  const headers = readHeadersFile(files, basePath);
  if (headers.some(({ values }) => 'cross-origin-embedder-policy' in values)) return { headers };
  const isolated = [{ path: '/*', values: ISOLATION }, ...headers];
  if ([...files].some((file) => asksForIsolation(...file))) return { headers: isolated };
  const [needy] = [...files].find((file) => needsIsolation(...file)) ?? [];
  if (!needy) return { headers };
  return {
    headers: isolated,
    note: `${needy} uses shared memory, so the app is served with isolation headers (COOP and COEP).`,
  };
}

/** The page that the host is set up to give for any route. */
export function findFallback(files: Files): string | undefined {
  const rewrites = linesOf('_redirects', files.get('_redirects')).flatMap(
    (line) => /^\/\*\s+\/(\S+\.html?)\s+200/.exec(line)?.[1] ?? [],
  );
  return [...rewrites, '200.html'].find((name) => files.has(name));
}
