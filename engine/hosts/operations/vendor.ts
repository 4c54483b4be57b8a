import type { vendorOperations } from '../../protocol/operations/vendor.ts';
import { applyMappingFile } from '../../transform/vendor/codemod-command.ts';
import {
  buildDeterministicVendorMapping,
  exportCycloneDx,
  identifyVendors,
  voteOnMappingFiles,
} from '../../transform/vendor/commands.ts';
import { extractVendors } from '../../transform/vendor/extract.ts';
import { vendorLink } from '../../transform/vendor/link/link.ts';
import { listMappings } from '../../transform/vendor/mapping-files.ts';
import {
  printChange,
  printConsensus,
  printIdentified,
  printMapping,
  printSbom,
} from '../../transform/vendor/print.ts';
import { openWorkspace } from '../../workspace/open.ts';
import type { Handlers } from './handler.ts';

export const handlers: Handlers<typeof vendorOperations> = {
  'vendor.identify': {
    run: ({ workspace, ...input }, job) =>
      identifyVendors({ workspaceRoot: workspace, ...input, ...job }),
    print: printIdentified,
  },
  'vendor.sbom': {
    run: ({ workspace, ...input }, job) =>
      exportCycloneDx({ workspaceRoot: workspace, ...input, ...job }),
    print: printSbom,
  },
  'vendor.mappings': {
    run: async ({ workspace }) => listMappings(await openWorkspace(workspace)),
  },
  'vendor.map': {
    run: ({ workspace, ...input }, job) =>
      buildDeterministicVendorMapping({ workspaceRoot: workspace, ...input, ...job }),
    print: printMapping,
  },
  'vendor.consensus': {
    run: async ({ workspace, files = [], voters = [], ...input }) =>
      voteOnMappingFiles(await openWorkspace(workspace), [...files, ...voters], input),
    print: printConsensus,
  },
  'vendor.codemod': {
    run: async ({ workspace, ...input }, job) =>
      applyMappingFile(await openWorkspace(workspace), { ...input, ...job }),
    print: printChange,
  },
  'vendor.swap': {
    run: async ({ workspace, ...input }, job) =>
      extractVendors(await openWorkspace(workspace), { ...input, ...job, moves: false }),
    print: printChange,
  },
  'vendor.extract': {
    run: async ({ workspace, ...input }, job) =>
      extractVendors(await openWorkspace(workspace), { ...input, ...job, moves: true }),
    print: printChange,
  },
  'vendor.link': {
    run: ({ workspace, ...input }, job) =>
      vendorLink({ workspaceRoot: workspace, ...input, ...job }),
    print: printChange,
  },
};
