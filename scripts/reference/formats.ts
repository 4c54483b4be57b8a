import { type Declaration, readModule, withParts } from './declarations.ts';
import { codeBlock } from './markdown.ts';

type Format = readonly [title: string, module: string, ...declarations: string[]];

const FORMATS: readonly Format[] = [
  [
    'The workspace',
    'workspace/schemas.ts',
    'labSchema',
    'integritySchema',
    'classificationSchema',
    'responsesSchema',
  ],
  ['The site', 'workspace/build/site-map.ts', 'siteMapSchema'],
  ['Rebuilt sources', 'transform/rebuild/authored.ts', 'sourcesSchema'],
  ['Ledger entries', 'protocol/ledger.ts', 'ledgerEntrySchema'],
  ['Scenarios', 'protocol/scenario.ts', 'scenarioSchema'],
  ['Recordings', 'protocol/recording.ts', 'recordingSchema'],
  ['Restore reports', 'protocol/operations/restore.ts', 'RestoreReport'],
  ['The first screen', 'protocol/first-screen.ts', 'FirstScreen'],
  ['Match reports', 'protocol/match.ts', 'MatchReport'],
  ['Gate reports', 'protocol/change.ts', 'GateReport'],
  ['Parity reports', 'protocol/parity.ts', 'ParityReport'],
  ['Old against new', 'protocol/old-against-new.ts', 'OldAgainstNewReport'],
  ['Verify reports', 'protocol/verify.ts', 'VerifyReport'],
  ['Equiv reports', 'protocol/equiv.ts', 'EquivReport'],
  ['Symbol baselines', 'prove/equiv/baseline.ts', 'baselineSchema'],
  ['Fixtures', 'prove/equiv/replay/fixture.ts', 'fixtureSchema'],
  ['Progress', 'protocol/cleanup.ts', 'ProgressReport', 'WorkspaceCleanupProgressSnapshot'],
  ['Briefs', 'protocol/cleanup.ts', 'briefSchema'],
  ['The queue of briefs', 'workflows/cleanup/queue.ts', 'queueSchema'],
  ['Packs and returns', 'workflows/cleanup/handoff.ts', 'handoffSchema', 'appliedWorkSchema'],
  [
    'Merge reports',
    'protocol/merge.ts',
    'REJECTION_REASONS',
    'MergeResult',
    'HandoffManifestDocument',
  ],
  ['Rename maps', 'transform/codemod/rename/scoped.ts', 'renameMapSchema'],
  ['Vendor mappings', 'protocol/vendor-mapping.ts', 'vendorMappingSchema'],
  ['Identified libraries', 'protocol/vendor.ts', 'IdentifyResult'],
  ['CycloneDX', 'protocol/cyclonedx.ts', 'CycloneDxBom'],
  ['Recovery reports', 'protocol/recover.ts', 'RecoveryAudit', 'RecoveryManifest'],
  ['The state report', 'protocol/workspace-state.ts', 'workspaceStateSchema'],
  ['Page snapshots', 'protocol/observe.ts', 'PageSnapshot'],
  ['Captures', 'protocol/spector.ts', 'captureSchema', 'bufferSamplesSchema', 'runManifestSchema'],
  [
    'Compatibility',
    'protocol/compat.ts',
    'requirementsSchema',
    'findingsSchema',
    'lockSchema',
    'CompatResolution',
    'ScanFindings',
  ],
  ['Uses that raise no floor', 'inspect/compat/scan/rule.ts', 'Guard', 'Doubt'],
  ['Cockpit settings', 'hosts/cockpit/user-state.ts', 'stateSchema'],
];

const isData = ({ text }: Declaration): boolean => !/^function /m.test(text);

async function describeFormat([title, file, ...names]: Format): Promise<string[]> {
  const declarations = withParts(await readModule(file), names, isData);
  return [`## ${title}`, `From \`engine/${file}\`.`, codeBlock(declarations)];
}

export async function formatsPage(): Promise<string[]> {
  return [
    'The zod schemas and types that Drydock reads and writes by. [The workspace](../workspace.md#formats) has the rules that all share.',
    ...(await Promise.all(FORMATS.map(describeFormat))).flat(),
  ];
}
