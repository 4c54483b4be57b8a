import { stripVTControlCharacters } from 'node:util';
import type { Plugin } from 'rolldown';
import { isBare } from '../../../code/modules/specifiers.ts';
import { messageOf } from '../../../support/errors.ts';
import { decodeText } from '../../../support/text.ts';
import { NESTS_TOO_DEEPLY, scriptNestsTooDeeply } from '../../../code/nesting.ts';
import { isScriptFile, languageOf } from '../../../code/parse.ts';
import type { Project } from '../analysis/project.ts';
import { HARNESS } from './task.ts';

export interface BundleRequest {
  /** Workspace-relative. Imports resolve from here. */
  readonly file: string;
  /** Stands for the file's content. */
  readonly text?: string;
  readonly format?: 'es' | 'iife';
  /** Replace packages and mapped libraries by stubs, even where they are at hand. */
  readonly stubVendors?: boolean;
}

export type Bundled =
  | { readonly code: string; readonly stubbed: readonly string[] }
  | { readonly failure: string };

const OWN = 'workspace:';
const STUB = '\0stub:';
const ASSET = '\0asset:';

/** Any name can be imported from it, because a bundler reads CommonJS exports at run time. */
const STUB_MODULE = `const { createStub } = ${HARNESS};
module.exports = Object.assign(Object.create(createStub()), { __esModule: true, default: createStub() });`;

function workspacePlugin(project: Project, request: BundleRequest, stubbed: Set<string>): Plugin {
  return {
    name: 'drydock:workspace',
    async resolveId(specifier, importer, { kind }) {
      if (!importer) return specifier;
      if (!importer.startsWith(OWN)) return null;
      const from = importer.slice(OWN.length);
      const target = await project.resolve(from, specifier);
      if ('reason' in target) {
        // A browser fails on these only when they are reached.
        if (kind === 'dynamic-import') return { id: specifier, external: true };
        if (isBare(specifier) && target.kind === 'missing' && request.stubVendors) {
          stubbed.add(specifier);
          return STUB + specifier;
        }
        throw new Error(`${from} imports “${specifier}”, but ${target.reason}.`);
      }
      const isSource = target.kind === 'file' && project.sourceFiles.includes(target.file);
      const wantsStub = request.stubVendors && isBare(specifier) && !isSource;
      if (target.kind === 'file' && !wantsStub) {
        const isCode = isScriptFile(target.file) || target.file.endsWith('.json');
        return (isCode && !/\?(raw|url|worker)/.test(specifier) ? OWN : ASSET) + target.file;
      }
      if (target.kind === 'package' && !wantsStub) {
        return this.resolve(specifier, await project.locate('.lab/lab.json'), { kind });
      }
      stubbed.add(specifier);
      return STUB + specifier;
    },
    async load(id) {
      if (id.startsWith(STUB)) return { code: STUB_MODULE, moduleType: 'js' };
      if (id.startsWith(ASSET)) {
        return {
          code: `export default ${JSON.stringify(id.slice(ASSET.length))};`,
          moduleType: 'js',
        };
      }
      if (!id.startsWith(OWN)) return null;
      const file = id.slice(OWN.length);
      const given = file === request.file ? request.text : undefined;
      const code = given ?? decodeText(await project.read(file)).text;
      if (scriptNestsTooDeeply(code, languageOf(file)))
        throw new Error(`${file}: ${NESTS_TOO_DEEPLY}`);
      return { code, moduleType: file.endsWith('.json') ? 'json' : languageOf(file) };
    },
  };
}

/** A module with all that it imports, as one script. No config of the workspace is run. */
export async function bundleModule(project: Project, request: BundleRequest): Promise<Bundled> {
  const { build } = await import('rolldown');
  const stubbed = new Set<string>();
  try {
    const { output } = await build({
      input: OWN + request.file,
      cwd: project.workspace.root,
      write: false,
      platform: 'browser',
      treeshake: false,
      tsconfig: false,
      logLevel: 'silent',
      plugins: [workspacePlugin(project, request, stubbed)],
      transform: {
        define: { 'import.meta.env': '{"MODE":"production","PROD":true,"BASE_URL":"/"}' },
      },
      output: { format: request.format ?? 'es', codeSplitting: false, keepNames: true },
    });
    return { code: output[0].code, stubbed: [...stubbed] };
  } catch (error) {
    const [first] = (error as { errors?: Error[] }).errors ?? [error];
    const lines = stripVTControlCharacters(messageOf(first)).replaceAll(OWN, '').split('\n');
    return {
      failure: lines
        .slice(0, 2)
        .join(' ')
        .replace(/\s*╭─\[ (.*) \]/, ' ($1)')
        .trim(),
    };
  }
}
