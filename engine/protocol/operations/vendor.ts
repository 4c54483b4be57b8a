import { z } from 'zod';
import type { SbomResult } from '../cyclonedx.ts';
import { browserFields, operation, resultOf, textField, workspaceField } from '../operation.ts';
import type { Disagreement, VendorMapping } from '../vendor-mapping.ts';
import type {
  DeterministicMappingResult,
  IdentifyResult,
  VendorChangeResult,
  VendorExtractResult,
  VendorLinkResult,
} from '../vendor.ts';

export interface ConsensusCommandResult {
  readonly mapping: VendorMapping;
  readonly disagreements: readonly Disagreement[];
  readonly mappingPath: string;
}

function listField(description: string, valueName: string): z.ZodOptional<z.ZodArray<z.ZodString>> {
  return z
    .array(z.string().min(1))
    .optional()
    .meta({ description, valueName, commaSeparated: true });
}

const vendor = z
  .string()
  .min(1)
  .meta({ description: 'the package, such as three', valueName: 'name' });
const fetch = z
  .boolean()
  .default(false)
  .describe('allow fetching packages from your npm registry, with no install scripts');
const subpaths = listField('modules of the package, such as three/webgpu', 'specifiers');
const out = textField('where to save the mapping (default: in .lab/vendor-extract/)');

const packageFields = {
  vendorRoot: textField('the package’s folder (default: in node_modules)'),
  vendorVersion: z
    .string()
    .optional()
    .meta({ description: 'its exact version', valueName: 'version' }),
  fetch,
};

const changeFields = {
  dryRun: z.boolean().default(false).describe('show the diff and change nothing'),
  ...browserFields,
};

const extractInput = z.object({
  workspace: workspaceField,
  vendor: vendor.optional().describe('only this package (default: every one that is identified)'),
  ...packageFields,
  ...changeFields,
});

const identifyInput = z.object({
  workspace: workspaceField,
  donor: z.boolean().default(false).describe('scan the donor, not the candidate'),
  packages: listField('more packages to look for, as name or name@version', 'names'),
  fetch: fetch.describe('fetch packages to settle versions, find patches and follow hints'),
});

export const vendorOperations = {
  'vendor.identify': operation({
    summary: 'Name the libraries in the app, with no source map and no network',
    command: { names: ['vendor identify'], positionals: ['workspace'] },
    input: identifyInput,
    result: resultOf<IdentifyResult>(),
  }),
  'vendor.sbom': operation({
    summary: 'Write the list of libraries, with their licences, as CycloneDX',
    command: { names: ['vendor sbom'], positionals: ['workspace'] },
    input: identifyInput.extend({
      out: textField('where to save it (default: .lab/libraries.cdx.json)'),
    }),
    result: resultOf<SbomResult>(),
  }),
  'vendor.mappings': operation({
    summary: 'List the saved vendor mappings',
    input: z.object({ workspace: workspaceField }),
    result: resultOf<readonly VendorMapping[]>(),
  }),
  'vendor.map': operation({
    summary: 'Match a package’s declarations to the bundle’s',
    command: { names: ['vendor map deterministic'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      vendor,
      ...packageFields,
      bundle: textField('the script to map (default: those that hold the package)'),
      subpaths,
      out,
    }),
    result: resultOf<DeterministicMappingResult>(),
  }),
  'vendor.consensus': operation({
    summary: 'Merge several proposed mappings by vote',
    command: { names: ['vendor map consensus'], positionals: ['workspace', 'files'] },
    input: z.object({
      workspace: workspaceField,
      files: z.array(z.string()).optional().describe('one mapping file for each voter'),
      voters: listField('mapping files, or folders of them', 'paths'),
      vendor: vendor.optional(),
      threshold: z
        .number()
        .positive()
        .optional()
        .describe('the votes that a name needs, or a share (default: more than half)'),
      out,
    }),
    result: resultOf<ConsensusCommandResult>(),
  }),
  'vendor.codemod': operation({
    summary: 'Apply a mapping: rename, or replace the library’s code with imports',
    command: { names: ['vendor codemod apply'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      mapping: textField('the mapping file (default: the saved one of --vendor)'),
      bundle: textField('the script to change (default: those that the mapping names)'),
      mode: z
        .enum(['rename-only', 'extract', 'full-block-extract'])
        .default('rename-only')
        .describe('what to do with the mapped code'),
      vendor: vendor.optional(),
      minConfidence: z.number().min(0).max(1).default(0).describe('leave out entries below this'),
      ...packageFields,
      ...changeFields,
    }),
    result: resultOf<VendorChangeResult>(),
  }),
  'vendor.swap': operation({
    summary: 'Replace libraries with imports of their packages',
    command: { names: ['vendor swap'], positionals: ['workspace'] },
    input: extractInput,
    result: resultOf<VendorExtractResult>(),
  }),
  'vendor.extract': operation({
    summary: 'Take libraries out of the app’s code: swap them, or else move them to src/vendor/',
    command: { names: ['vendor extract'], positionals: ['workspace'] },
    input: extractInput,
    result: resultOf<VendorExtractResult>(),
  }),
  'vendor.link': operation({
    summary: 'Make the imports of a package resolve when the app runs',
    command: { names: ['vendor link'], positionals: ['workspace'] },
    input: z.object({
      workspace: workspaceField,
      vendor,
      strategy: z
        .enum(['importmap', 'relative-paths', 'vite-rebuild'])
        .default('importmap')
        .describe('how they resolve'),
      subpaths,
      target: z
        .string()
        .optional()
        .describe('the page that gets the import map; a stage’s name means index.html'),
      ...packageFields,
      ...changeFields,
    }),
    result: resultOf<VendorLinkResult>(),
  }),
};
