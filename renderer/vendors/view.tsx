import { Package } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { SbomResult } from '../../engine/protocol/cyclonedx.ts';
import { type IdentifyResult, UNNAMED_LIBRARY } from '../../engine/protocol/vendor.ts';
import {
  defineView,
  setParams,
  showInFolder,
  useJob,
  useParams,
  useQuery,
  useWorkspace,
} from '../client/index.ts';
import {
  Button,
  Card,
  CommandButton,
  EmptyState,
  JobStatus,
  Loaded,
  Notice,
  Page,
  PageBody,
  PageHeader,
  Switch,
  formatBytes,
  formatCount,
  sentenceCase,
} from '../ui/index.ts';
import { ChangeDialog } from './change-dialog.tsx';
import { Bundles, Libraries } from './makeup.tsx';
import { MappingTable } from './mapping.tsx';
import { LatestChange } from './outcome.tsx';
import { Remainder } from './search.tsx';
import { setMayFetch, useMayFetch } from './store.ts';

const MOST_PATCHES = 5;

function Library({
  vendor,
  identified,
}: {
  readonly vendor: string;
  readonly identified: IdentifyResult;
}): ReactNode {
  const workspace = useWorkspace();
  const fetch = useMayFetch(workspace);
  const [previewing, setPreviewing] = useState(false);
  const map = useJob('vendor.map', 'Map a library');
  const mapping = useQuery('vendor.mappings', { workspace }).data?.find(
    (saved) => saved.vendor === vendor && saved.entries.length > 0,
  );
  const found = identified.packages.find(({ name }) => name === vendor);
  const evidence = found && (
    <p className="padded muted">{sentenceCase(found.evidence.join('; '))}.</p>
  );
  if (vendor === UNNAMED_LIBRARY) {
    return (
      <Card title="Unnamed libraries" flush>
        {evidence}
      </Card>
    );
  }
  const actions = found && (
    <>
      <Button
        size="small"
        busy={map.running}
        onClick={() => void map.run({ workspace, vendor, fetch })}
      >
        {mapping ? 'Map again' : 'Map'}
      </Button>
      <Button
        size="small"
        disabled={identified.scanned === 'donor'}
        onClick={() => setPreviewing(true)}
      >
        Preview…
      </Button>
    </>
  );
  return (
    <Card title={`Mapping of ${vendor} ${mapping?.version ?? ''}`} actions={actions} flush>
      <JobStatus job={map} />
      {evidence}
      {!!found?.patches?.length && (
        <div className="padded">
          <Notice tone="yellow" title="The app’s copy is patched, so it is never swapped.">
            {found.patches.slice(0, MOST_PATCHES).join('; ')}.
          </Notice>
        </div>
      )}
      {mapping ? (
        <MappingTable key={vendor} mapping={mapping} />
      ) : (
        <div className="table-empty">
          {found
            ? 'Map it to see which of the bundle’s names are which of the package’s.'
            : 'It was swapped as a whole file, so it has no mapping.'}
        </div>
      )}
      {previewing && (
        <ChangeDialog vendor={vendor} canRename={!!mapping} onClose={() => setPreviewing(false)} />
      )}
    </Card>
  );
}

function Exported({ file, bom }: SbomResult): ReactNode {
  return (
    <Notice
      title={`Listed ${formatCount(bom.components.length, 'package')} as CycloneDX.`}
      action={
        <Button size="small" onClick={() => void showInFolder(file)}>
          Show the file
        </Button>
      }
    >
      <span className="mono small">{file}</span>
    </Notice>
  );
}

function Report({
  identified,
  onFound,
}: {
  readonly identified: IdentifyResult;
  onFound(result: IdentifyResult): void;
}): ReactNode {
  const { packages, swapped, bundles, warnings, packageProblems } = identified;
  const sbom = useJob('vendor.sbom');
  const names = [...packages, ...swapped].map(({ name }) => name);
  const { vendor = '' } = useParams();
  const selected = names.includes(vendor) ? vendor : names[0];
  const changes = [useJob('vendor.extract'), useJob('vendor.codemod')];
  const [latest] = changes.toSorted(
    (a, b) => (b.record?.startedAt ?? 0) - (a.record?.startedAt ?? 0),
  );
  const props = { identified, selected, onSelect: (name: string) => setParams({ vendor: name }) };
  if (bundles.length === 0 && warnings.length === 0) {
    return (
      <EmptyState icon={Package} title="No code to scan">
        This workspace has no script yet.
      </EmptyState>
    );
  }
  return (
    <>
      {latest && <JobStatus job={latest} />}
      <JobStatus job={sbom} />
      <PageBody>
        {sbom.result && <Exported {...sbom.result} />}
        {packageProblems.map((problem) => (
          <Notice key={problem} tone="yellow" title="The list was made without a package.">
            {problem}
          </Notice>
        ))}
        <LatestChange result={latest?.result} />
        {warnings[0] && (
          <Notice
            tone="yellow"
            title={`${formatCount(warnings.length, 'script')} could not be scanned.`}
          >
            {warnings[0]}
          </Notice>
        )}
        <Bundles {...props} />
        <Libraries {...props} />
        {selected && <Library vendor={selected} identified={identified} />}
        <Remainder identified={identified} onFound={onFound} />
      </PageBody>
    </>
  );
}

function subtitleOf({ packages, bundles, scanned }: IdentifyResult): string {
  const sum = (parts: readonly { readonly bytes: number }[]): string =>
    formatBytes(parts.reduce((total, { bytes }) => total + bytes, 0));
  return `Libraries make up ${sum(packages)} of the ${scanned}’s ${sum(bundles)} of code`;
}

function Vendors(): ReactNode {
  const workspace = useWorkspace();
  const mayFetch = useMayFetch(workspace);
  const [previewing, setPreviewing] = useState(false);
  const query = useQuery(
    'vendor.identify',
    { workspace },
    { refresh: 'candidate', keepPrevious: true },
  );
  const sbom = useJob('vendor.sbom', 'Export the libraries');
  // A search knows more than the offline scan, until the code changes.
  const [search, setSearch] = useState<{ after?: IdentifyResult; result: IdentifyResult }>();
  const data = search && search.after === query.data ? search.result : query.data;
  return (
    <Page>
      <PageHeader title="Vendors" subtitle={data ? subtitleOf(data) : 'The libraries in the app'}>
        <Switch
          label="Fetch packages with npm"
          checked={mayFetch}
          onChange={(isOn) => setMayFetch(workspace, isOn)}
        />
        <CommandButton name="vendor.identify" input={{ workspace }} />
        <Button
          busy={sbom.running}
          disabled={!data}
          onClick={() => void sbom.run({ workspace, fetch: mayFetch })}
        >
          Export CycloneDX
        </Button>
        <Button
          variant="primary"
          disabled={!data?.packages.length || data.scanned === 'donor'}
          onClick={() => setPreviewing(true)}
        >
          Take libraries out…
        </Button>
      </PageHeader>
      <Loaded query={query}>
        {(scanned) => (
          <Report
            identified={data ?? scanned}
            onFound={(result) => setSearch({ after: scanned, result })}
          />
        )}
      </Loaded>
      {previewing && <ChangeDialog canRename={false} onClose={() => setPreviewing(false)} />}
    </Page>
  );
}

export default defineView({
  id: 'vendors',
  title: 'Vendors',
  icon: Package,
  order: 50,
  component: Vendors,
});
