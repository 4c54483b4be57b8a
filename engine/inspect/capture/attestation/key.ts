import {
  type KeyObject,
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  sign,
  verify,
} from 'node:crypto';
import path from 'node:path';
import { DrydockError } from '../../../support/errors.ts';
import { withLock } from '../../../support/file-lock.ts';
import { readIfExists, writeAtomic } from '../../../support/files.ts';
import { sha256 } from '../../../support/hash.ts';
import { userDataFolder } from '../../../support/installation.ts';

export interface Signer {
  /** Base64 of the DER SubjectPublicKeyInfo. */
  readonly publicKey: string;
  sign(text: string): string;
}

export function signingKeyFile(): string {
  return path.join(userDataFolder(), 'attestation-key.pem');
}

export function keyIdOf(publicKey: string): string {
  return sha256(Buffer.from(publicKey, 'base64'));
}

function parseKey(pem: Buffer): KeyObject | undefined {
  try {
    return createPrivateKey(pem);
  } catch {
    return undefined;
  }
}

/** This user's key. Undefined until their first buffer capture. */
export async function readSigner(): Promise<Signer | undefined> {
  const file = signingKeyFile();
  const pem = await readIfExists(file);
  if (!pem) return undefined;
  const key = parseKey(pem);
  if (key?.asymmetricKeyType !== 'ed25519') {
    throw new DrydockError(
      'bad-key',
      `${file} is not an Ed25519 private key. Restore it from a copy, or move it away to get a new one.`,
    );
  }
  return {
    publicKey: createPublicKey(key).export({ type: 'spki', format: 'der' }).toString('base64'),
    sign: (text) => sign(null, Buffer.from(text), key).toString('base64'),
  };
}

export function ensureSigner(): Promise<Signer> {
  const file = signingKeyFile();
  return withLock(`${file}.lock`, {}, async () => {
    const existing = await readSigner();
    if (existing) return existing;
    const pem = generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' });
    await writeAtomic(file, pem, { durable: true, mode: 0o600 });
    return (await readSigner()) as Signer;
  });
}

export function isSignedBy(publicKey: string, text: string, signature: string): boolean {
  try {
    const key = createPublicKey({
      key: Buffer.from(publicKey, 'base64'),
      format: 'der',
      type: 'spki',
    });
    const bytes = Buffer.from(signature, 'base64');
    // Base64 readers skip stray characters, which would let an edit pass.
    const isExact = bytes.toString('base64') === signature;
    return (
      isExact && key.asymmetricKeyType === 'ed25519' && verify(null, Buffer.from(text), key, bytes)
    );
  } catch {
    return false;
  }
}
