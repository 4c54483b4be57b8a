import { z } from 'zod';
import { listChangedBuildConfig } from '../../workspace/build/config-files.ts';
import type { PlanFlag } from '../../protocol/merge.ts';
import { parseJson } from '../../support/json.ts';
import { listSome, shorten } from '../../support/text.ts';
import { isScriptFile, tryParse } from '../../code/parse.ts';
import { stringValueOf, walk } from '../../code/walk.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { withStagedCandidate } from '../../workspace/staging.ts';
import { type Contents, textOf } from './tree-view.ts';

const OUTSIDE_URL =
  /(?:\b(?:https?|wss?|ftp):\/\/|(?<=^|["'(=\s])\/\/(?=[\w-]+(?:\.[\w-]+)*\.[a-z]{2,}[/"')\s]))[^\s"'`<>()\\]+/gi;
const SETTINGS_FILE =
  /^(\.[^/]+|[^/]+\.config\.\w+|[jt]sconfig[^/]*\.json|site\.json|[^/]*lock\.\w+|yarn\.lock)$/;
const DEPENDENCY_FIELDS = /ependencies$|^overrides$/;

/** For scripts, the URLs in strings as the program reads them, so that escapes hide none. */
function urlsIn(file: string, content: Buffer | null): Set<string> {
  const whole = (content && textOf(content)) ?? '';
  const outcome = isScriptFile(file) && /\/\/|\\/.test(whole) ? tryParse(file, whole) : undefined;
  const source = outcome?.ok ? outcome.source : undefined;
  const texts = source ? [] : [whole];
  if (source) {
    walk(source.program, (node) => {
      const text = node.type === 'TemplateElement' ? node.value.cooked : stringValueOf(node);
      if (text?.includes('//')) texts.push(text);
    });
  }
  return new Set(texts.flatMap((text) => `${text} `.match(OUTSIDE_URL) ?? []));
}

function packageFields(content: Buffer | null): Record<string, unknown> {
  try {
    return content ? parseJson(content, z.record(z.string(), z.unknown()), 'package.json') : {};
  } catch {
    return {};
  }
}

function changedEntries(before: unknown, after: unknown): string[] {
  const [was, is] = [Object(before), Object(after)] as Record<string, unknown>[];
  return Object.keys({ ...was, ...is })
    .filter((key) => JSON.stringify(was?.[key]) !== JSON.stringify(is?.[key]))
    .map((key) => `${key}: ${shorten(JSON.stringify(is?.[key]) ?? 'removed', 80)}`);
}

function packageFlags(before: Buffer | null, after: Buffer | null): PlanFlag[] {
  const [was, is] = [packageFields(before), packageFields(after)];
  const scripts = changedEntries(was.scripts, is.scripts);
  const packages = Object.keys({ ...was, ...is })
    .filter((key) => DEPENDENCY_FIELDS.test(key))
    .flatMap((key) => changedEntries(was[key], is[key]));
  const flags: PlanFlag[] = [];
  if (scripts.length > 0) {
    flags.push({
      kind: 'package-scripts',
      message: `npm would run changed scripts: ${scripts.join(', ')}`,
    });
  }
  if (packages.length > 0) {
    flags.push({ kind: 'project-settings', message: `Dependencies change: ${listSome(packages)}` });
  }
  return flags;
}

/** What a reviewer must see in each file, whatever its label. */
export async function flagFiles(
  workspace: Workspace,
  before: Contents,
  after: Contents,
): Promise<Map<string, PlanFlag[]>> {
  const config =
    after.size > 0 ? await withStagedCandidate(workspace, after, listChangedBuildConfig) : [];
  // A URL that only moves from one file to another is not new.
  const known = new Set([...before].flatMap(([file, content]) => [...urlsIn(file, content)]));
  const flagsOf = (file: string, content: Buffer | null): PlanFlag[] => {
    const flags = file === 'package.json' ? packageFlags(before.get(file) ?? null, content) : [];
    if (config.includes(file)) {
      flags.push({
        kind: 'build-config',
        message: 'The build runs this in Node, once it is approved',
      });
    } else if (SETTINGS_FILE.test(file)) {
      flags.push({
        kind: 'project-settings',
        message: 'It changes how the project is built or installed',
      });
    }
    const urls = [...urlsIn(file, content)].filter((url) => !known.has(url));
    if (urls.length > 0) {
      flags.push({
        kind: 'outside-url',
        message: `New outside URLs: ${urls
          .slice(0, 50)
          .map((url) => shorten(url, 200))
          .join(', ')}`,
      });
    }
    return flags;
  };
  return new Map([...after].map(([file, content]) => [file, flagsOf(file, content)]));
}
