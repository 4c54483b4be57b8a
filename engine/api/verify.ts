export type { LedgerIntegrityReport } from '../protocol/ledger.ts';
export type { VerifyCheck, VerifyIssue, VerifyReport, VerifyTier } from '../protocol/verify.ts';
export {
  type RunVerifyOptions,
  type SingleCheck,
  checkAslImmutability,
  checkBabelParse,
  checkCrossReferences,
  checkDataBlobs,
  checkLedgerIntegrity,
  checkManifestHashes,
  checkRuntimeSeams,
  checkSchemaShapes,
  checkUndefinedReferences,
  checkVendorResidue,
  runVerify,
  writeVerifyResult,
} from '../prove/verify/library.ts';
export { renderVerifyReport } from '../prove/verify/render.ts';
