import { countOf } from '../../../support/text.ts';
import type { Finding, Tier } from '../tier.ts';

// A careless rename can strike inside base64 text, where it still parses.
export const dataBlobs: Tier = {
  id: '0e',
  name: 'tier0.data-blobs',
  title: 'Data blobs',
  severity: 'red',
  needsSyntax: true,
  async check(context) {
    const scripts = await context.scripts();
    const bad = scripts.flatMap(({ file, facts }) =>
      (facts?.badBlobs ?? []).map((blob) => ({ file, ...blob })),
    );
    const donor = bad.length > 0 ? await context.donorScripts() : [];
    const inherited = new Set(
      donor.flatMap(({ facts }) => facts?.badBlobs ?? []).map(({ hash }) => hash),
    );
    const findings = bad.map(({ name, hash, ...place }): Finding => {
      const message = `${name} is not valid base64.`;
      if (!inherited.has(hash)) return { ...place, message };
      return { ...place, message: `${message} The donor has the same string.`, severity: 'yellow' };
    });
    const count = scripts.reduce((sum, { facts }) => sum + (facts?.blobCount ?? 0), 0);
    return { findings, summary: `${countOf(count, 'string')} named *B64 decoded` };
  },
};
