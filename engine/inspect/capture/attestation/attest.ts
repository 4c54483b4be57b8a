import path from 'node:path';
import type { AttestationLink, SpectorCaptureArtifacts } from '../../../protocol/spector.ts';
import { documentsOf, hashesOf } from '../archive/documents.ts';
import type { CaptureOptions } from '../options.ts';
import { keyIdOf } from './key.ts';
import { type Closing, appendToLog } from './log.ts';

/** Undefined where no buffers were asked for. Only the link that this returns lets any be read. */
async function openAttestation(
  state: string,
  options: CaptureOptions,
): Promise<AttestationLink | undefined> {
  if (!options.consent) return undefined;
  const { operatorName, bundleHash } = options.consent;
  const { bufferPrefixBytes, maxBuffers, maxDrawCalls, maxTotalJsonBytes } = options;
  const logPath = path.resolve(options.consent.logPath);
  const { hash, publicKey } = await appendToLog(logPath, {
    kind: 'opening',
    operatorName,
    bundleHash,
    state,
    limits: { bufferPrefixBytes, maxBuffers, maxDrawCalls, maxTotalJsonBytes },
    pictures: options.capturePictures,
  });
  return { opening: hash, log: logPath, keyId: keyIdOf(publicKey), operatorName, bundleHash };
}

async function closeAttestation(
  { log, opening }: AttestationLink,
  { artifacts, served }: Pick<Closing, 'artifacts' | 'served'>,
): Promise<void> {
  await appendToLog(log, { kind: 'closing', opening, artifacts, served });
}

export interface Evidence {
  readonly artifacts: SpectorCaptureArtifacts;
  readonly served: Closing['served'];
}

/** Runs `capture` between the two entries. If it fails, the log says that nothing was kept. */
export async function withAttestation(
  state: string,
  options: CaptureOptions,
  capture: (link: AttestationLink | undefined) => Promise<Evidence>,
): Promise<SpectorCaptureArtifacts> {
  const link = await openAttestation(state, options);
  const { artifacts, served } = await capture(link).catch(async (error: unknown) => {
    // The first failure is the one to report.
    if (link) await closeAttestation(link, { artifacts: {}, served: [] }).catch(() => undefined);
    throw error;
  });
  if (link) await closeAttestation(link, { artifacts: hashesOf(documentsOf(artifacts)), served });
  return artifacts;
}
