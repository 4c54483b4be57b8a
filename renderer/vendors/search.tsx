import { type ReactNode, useState } from 'react';
import { UNNAMED_LIBRARY, type IdentifyResult } from '../../engine/protocol/vendor.ts';
import { useJob, useWorkspace } from '../client/index.ts';
import { Button, Card, JobStatus, TextField, formatBytes, formatCount } from '../ui/index.ts';
import { isVendorFile } from './makeup.tsx';
import { useMayFetch } from './store.ts';

interface Props {
  readonly identified: IdentifyResult;
  onFound(result: IdentifyResult): void;
}

function remainderOf({ bundles, packages }: IdentifyResult): string {
  const own = bundles.filter(({ file, ownBytes }) => !isVendorFile(file) && ownBytes > 0);
  const ownBytes = own.reduce((sum, bundle) => sum + bundle.ownBytes, 0);
  const unnamed = packages.find(({ name }) => name === UNNAMED_LIBRARY);
  const rest = `${formatBytes(ownBytes)} in ${formatCount(own.length, 'file')} count as the app’s own`;
  const library = unnamed && `${formatBytes(unnamed.bytes)} are from libraries with no signature`;
  return `${[rest, library].filter(Boolean).join(', and ')}.`;
}

/** What no signature explains, and the way to explain more of it. */
export function Remainder({ identified, onFound }: Props): ReactNode {
  const workspace = useWorkspace();
  const fetch = useMayFetch(workspace);
  const [names, setNames] = useState('');
  const search = useJob('vendor.identify', 'Look for packages');
  const packages = names.split(/[\s,]+/).filter(Boolean);
  const look = async (): Promise<void> => {
    const result = await search.run({ workspace, packages, fetch });
    if (result) onFound(result);
  };
  return (
    <Card title="What remains">
      <JobStatus job={search} />
      <form
        className="stack"
        onSubmit={(event) => {
          event.preventDefault();
          void look();
        }}
      >
        <p>{remainderOf(identified)}</p>
        <TextField
          label="Other packages that the app may hold"
          placeholder="name, or name@version"
          hint={
            fetch
              ? 'They are fetched with npm, as are those that the code hints at. Versions and patches are checked too.'
              : 'They are read from the workspace’s node_modules. Turn fetching on to get them with npm.'
          }
          value={names}
          onChange={setNames}
          after={
            <Button type="submit" busy={search.running} disabled={!fetch && packages.length === 0}>
              Look
            </Button>
          }
        />
      </form>
    </Card>
  );
}
