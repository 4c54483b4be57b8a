import type { SpectorCaptureArtifacts } from '../../../protocol/spector.ts';
import { sha256 } from '../../../support/hash.ts';
import { formatJson } from '../../../support/json.ts';

export const RUNS_FOLDER = '.lab/spector';
export const CAPTURE_FILE = 'spector-capture.json';
export const SAMPLES_FILE = 'buffer-samples.json';
export const MANIFEST_FILE = 'manifest.json';

/** The text of each file, by its name. */
export type Documents = Readonly<Record<string, string>>;

export function documentsOf(
  { capture, bufferSamples }: SpectorCaptureArtifacts,
  captureFile = CAPTURE_FILE,
): Documents {
  return {
    [captureFile]: formatJson(capture),
    ...(bufferSamples && { [SAMPLES_FILE]: formatJson(bufferSamples) }),
  };
}

export function hashesOf(documents: Documents): Record<string, string> {
  return Object.fromEntries(Object.entries(documents).map(([name, text]) => [name, sha256(text)]));
}
