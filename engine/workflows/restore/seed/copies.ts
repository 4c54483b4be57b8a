import { decompress } from '../../../support/compression.ts';
import { plainNameOf } from '../../../workspace/hosting.ts';

/**
 * The files that only repeat another, as `app.js.gz` does `app.js`, each with its original. The
 * build makes them afresh. Kept as they are, they would go on serving the donor's code.
 */
export async function findCopies(donor: ReadonlyMap<string, Buffer>): Promise<Map<string, string>> {
  const copies = new Map<string, string>();
  for (const [file, content] of donor) {
    const plainName = plainNameOf(file);
    const original = plainName === file ? undefined : donor.get(plainName);
    if (original?.equals((await decompress(file, content)) ?? content)) copies.set(file, plainName);
  }
  return copies;
}
