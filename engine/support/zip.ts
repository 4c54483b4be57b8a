import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import yazl from 'yazl';
import { DrydockError, messageOf } from './errors.ts';
import { writeAtomic } from './files.ts';

export interface ZipLimits {
  readonly maxEntries: number;
  readonly maxTotalBytes: number;
  /** Unpacked size over packed size, for entries above 1 MB. */
  readonly maxRatio: number;
}

const RATIO_APPLIES_FROM = 1_000_000;
const FILE_TYPE_MASK = 0o170000;
const SYMBOLIC_LINK = 0o120000;

/**
 * Reads the files of an untrusted zip, keyed by forward-slash path. The whole listing is checked
 * against the limits before anything is unpacked. Finder's `__MACOSX` folder is left out.
 */
export async function readZip(file: string, limits: ZipLimits): Promise<Map<string, Buffer>> {
  let zip: yauzl.ZipFile | undefined;
  try {
    zip = await yauzl.openPromise(file, { autoClose: false, decodeStrings: false });
    const files = new Map<string, Buffer>();
    for (const [name, entry] of await listEntries(zip, limits)) {
      const content = await buffer(await zip.openReadStreamPromise(entry));
      // yauzl leaves the checksum to its caller.
      if (crc32(content) !== entry.crc32) throw new Error(`the entry ${name} is damaged`);
      files.set(name, content);
    }
    return files;
  } catch (error) {
    throw new DrydockError(
      'bad-zip',
      `${file} cannot be used: ${messageOf(error)}. Make the zip again from plain files.`,
    );
  } finally {
    zip?.close();
  }
}

async function listEntries(
  zip: yauzl.ZipFile,
  limits: ZipLimits,
): Promise<Map<string, yauzl.Entry>> {
  if (zip.entryCount > limits.maxEntries) {
    throw new Error(`it has ${zip.entryCount} entries, over the limit of ${limits.maxEntries}`);
  }
  const entries = new Map<string, yauzl.Entry>();
  let totalBytes = 0;
  for await (const entry of zip.eachEntry()) {
    const name = nameOf(entry);
    if (name === '' || name.endsWith('/') || name.split('/').includes('__MACOSX')) continue;
    const fault = entries.has(name) ? 'appears twice' : faultOf(name, entry, limits);
    if (fault) throw new Error(`the entry ${name} ${fault}`);
    totalBytes += entry.uncompressedSize;
    if (totalBytes > limits.maxTotalBytes) {
      throw new Error(`at ${name} it unpacks past the limit of ${limits.maxTotalBytes} bytes`);
    }
    entries.set(name, entry);
  }
  return entries;
}

function nameOf(entry: yauzl.Entry): string {
  const { generalPurposeBitFlag, fileNameRaw, extraFields } = entry;
  // Many zip tools write UTF-8 names without setting the flag that says so.
  const asUtf8 = fileNameRaw.toString();
  const name = asUtf8.includes('\uFFFD')
    ? yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false)
    : asUtf8;
  return name.replaceAll('\\', '/').replace(/(?<=^|\/)(\.\/)+/g, '');
}

function faultOf(name: string, entry: yauzl.Entry, limits: ZipLimits): string | undefined {
  if (/^(\/|[a-z]:)/i.test(name) || name.split('/').includes('..')) return 'leads outside the zip';
  if (name.includes('\0')) return 'has a NUL in its name';
  if (((entry.externalFileAttributes >>> 16) & FILE_TYPE_MASK) === SYMBOLIC_LINK) {
    return 'is a link';
  }
  if (entry.isEncrypted()) return 'is encrypted';
  const { uncompressedSize, compressedSize } = entry;
  if (
    uncompressedSize > RATIO_APPLIES_FROM &&
    uncompressedSize > compressedSize * limits.maxRatio
  ) {
    return `unpacks to over ${limits.maxRatio} times its packed size`;
  }
  return undefined;
}

export async function writeZip(
  file: string,
  files: Iterable<readonly [string, string | Uint8Array]>,
): Promise<void> {
  const zip = new yazl.ZipFile();
  for (const [name, content] of files) zip.addBuffer(Buffer.from(content), name);
  zip.end();
  await writeAtomic(file, await buffer(zip.outputStream));
}
