import { createReadStream, createWriteStream } from 'node:fs';
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { brotliDecompressSync, createBrotliDecompress } from 'node:zlib';
import { withLock } from '../../support/file-lock.ts';
import { exists, removeTree, writeAtomic } from '../../support/files.ts';

/** Uses the libraries and fonts of the package only on a machine that lacks its own. */
const LAUNCHER = `#!/bin/sh
here=$(dirname "$0")
if ldd "$here/chromium" 2>/dev/null | grep -q 'not found'; then
  export LD_LIBRARY_PATH="$here/lib"
fi
[ -e /etc/fonts/fonts.conf ] || export FONTCONFIG_FILE="$here/drydock-fonts.conf"
exec "$here/chromium" "$@"
`;

const FONT_CONFIG = '<fontconfig><dir prefix="relative">fonts</dir></fontconfig>\n';

function findArchives(): string | undefined {
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  try {
    return fileURLToPath(new URL('../bin', import.meta.resolve('@sparticuz/chromium')));
  } catch {
    return undefined;
  }
}

async function unpack(archives: string, folder: string): Promise<void> {
  const { extract } = await import('tar');
  await removeTree(folder);
  await fs.mkdir(folder, { recursive: true });
  await pipeline(
    createReadStream(path.join(archives, 'chromium.br'), { highWaterMark: 2 ** 22 }),
    createBrotliDecompress({ chunkSize: 2 ** 21 }),
    createWriteStream(path.join(folder, 'chromium'), { mode: 0o755 }),
  );
  for (const name of ['swiftshader', 'al2023', 'fonts']) {
    const input = brotliDecompressSync(await fs.readFile(path.join(archives, `${name}.tar.br`)));
    await extract({ input, cwd: folder, strict: true, preserveOwner: false });
  }
  await writeAtomic(path.join(folder, 'drydock-fonts.conf'), FONT_CONFIG);
}

/**
 * The Chromium in `@sparticuz/chromium`, on Linux. It is unpacked into the user's own cache:
 * the package would use the shared temporary folder, and run whatever it found there.
 */
export async function findBundledBrowser(): Promise<string | undefined> {
  const archives = findArchives();
  if (!archives) return undefined;
  const { size } = await fs.stat(path.join(archives, 'chromium.br'));
  const cache = process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache');
  const folder = path.join(cache, 'drydock', `chromium-${size}`);
  const launcher = path.join(folder, 'launch');
  await withLock(`${folder}.lock`, { timeoutMs: 300_000 }, async () => {
    if (await exists(launcher)) return;
    await unpack(archives, folder);
    // Last, so that it stands for a whole folder.
    await writeAtomic(launcher, LAUNCHER, { mode: 0o755 });
  });
  return launcher;
}
