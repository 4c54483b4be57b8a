import type { ReactNode } from 'react';
import { VENDOR_SOURCE_FOLDER } from '../../engine/protocol/vendor-mapping.ts';
import {
  type BundleMakeup,
  type IdentifiedPackage,
  type IdentifyResult,
  UNNAMED_LIBRARY,
} from '../../engine/protocol/vendor.ts';
import {
  Badge,
  Card,
  type Column,
  Table,
  Treemap,
  type TreemapItem,
  baseName,
  formatBytes,
  formatPercent,
  seriesColour,
} from '../ui/index.ts';

interface Props {
  readonly identified: IdentifyResult;
  readonly selected: string | undefined;
  onSelect(vendor: string): void;
}

interface LibraryRow {
  readonly name: string;
  readonly version: string | null;
  readonly licence: string | null;
  readonly found?: IdentifiedPackage;
}

export function isVendorFile(file: string): boolean {
  return file.startsWith(`${VENDOR_SOURCE_FOLDER}/`);
}

const MOST_BUNDLES = 6;

/** Once bundles are split, a tile for each file would be too small to read. */
function joinedIfMany(bundles: readonly BundleMakeup[]): readonly BundleMakeup[] {
  if (bundles.length <= MOST_BUNDLES) return bundles;
  return [`${VENDOR_SOURCE_FOLDER}/`, 'src/'].map((folder) => {
    const inside = bundles.filter(({ file }) => isVendorFile(file) === isVendorFile(folder));
    const sizes = new Map<string, number>();
    for (const { name, bytes } of inside.flatMap(({ packages }) => packages))
      sizes.set(name, (sizes.get(name) ?? 0) + bytes);
    return {
      file: folder,
      bytes: inside.reduce((sum, { bytes }) => sum + bytes, 0),
      ownBytes: inside.reduce((sum, { ownBytes }) => sum + ownBytes, 0),
      packages: [...sizes].map(([name, bytes]) => ({ name, bytes })),
    };
  });
}

export function Bundles({
  identified: { bundles, packages },
  selected,
  onSelect,
}: Props): ReactNode {
  const vendorOf = new Map<string, string>();
  const items = joinedIfMany(bundles).flatMap(
    ({ file, ownBytes, packages: parts }): TreemapItem[] => {
      const place = file.endsWith('/') ? '' : ` · ${baseName(file)}`;
      const tiles = parts.map(({ name, bytes }) => {
        const id = `${name} ${file}`;
        vendorOf.set(id, name);
        const colour = seriesColour(packages.findIndex((found) => found.name === name));
        return { id, group: file, label: name + place, value: bytes, colour };
      });
      const label = `${isVendorFile(file) ? 'Other library code' : 'Own code'}${place}`;
      return [
        ...tiles,
        { id: file, group: file, label, value: ownBytes, colour: 'var(--text-muted)' },
      ];
    },
  );
  return (
    <Card title="Bundles, by package and own code">
      <Treemap
        label="Bundles, by package and own code"
        items={items}
        height={200}
        selectedId={[...vendorOf].find(([, name]) => name === selected)?.[0]}
        onSelect={({ id }) => onSelect(vendorOf.get(id) ?? selected ?? '')}
      />
    </Card>
  );
}

function Place({ found }: LibraryRow): ReactNode {
  if (!found) return <Badge tone="accent">Imported from its package</Badge>;
  const left = found.ranges.filter(({ file }) => !isVendorFile(file));
  const leftBytes = left.reduce((sum, { start, end }) => sum + end - start, 0);
  const [first, ...others] = new Set(left.map(({ file }) => baseName(file)));
  const files = others.length > 0 ? `${first} and ${others.length} more` : first;
  if (leftBytes === found.bytes) return <span className="mono small">{files}</span>;
  return (
    <span className="row">
      <Badge tone="accent">Moved to {VENDOR_SOURCE_FOLDER}/</Badge>
      {leftBytes > 0 && (
        <span className="muted small">
          {formatBytes(leftBytes)} left in {files}
        </span>
      )}
    </span>
  );
}

function Version({ version, found }: LibraryRow): ReactNode {
  const { versionRange = '*', closestVersion, patches } = found ?? {};
  const range = versionRange === '*' ? 'Not stated' : versionRange;
  return (
    <span className="row">
      {version ?? (
        <span className="muted">
          {range}
          {closestVersion && `, near ${closestVersion}`}
        </span>
      )}
      {!!patches?.length && <Badge tone="yellow">Patched</Badge>}
    </span>
  );
}

const COLUMNS: readonly Column<LibraryRow>[] = [
  {
    header: 'Package',
    cell: ({ name }) =>
      name === UNNAMED_LIBRARY ? <em>Unnamed libraries</em> : <strong>{name}</strong>,
    sortBy: ({ name }) => name,
  },
  { header: 'Version', cell: (row) => <Version {...row} /> },
  {
    header: 'Licence',
    cell: ({ licence }) => licence ?? <span className="muted">Unknown</span>,
    sortBy: ({ licence }) => licence ?? '',
  },
  { header: 'Where', cell: (row) => <Place {...row} /> },
  {
    header: 'Confidence',
    align: 'right',
    cell: ({ found }) => found && formatPercent(found.confidence),
    sortBy: ({ found }) => found?.confidence ?? 1,
  },
  {
    header: 'Size',
    align: 'right',
    cell: ({ found }) => found && formatBytes(found.bytes),
    sortBy: ({ found }) => found?.bytes ?? 0,
  },
];

export function Libraries({
  identified: { packages, swapped },
  selected,
  onSelect,
}: Props): ReactNode {
  const rows: LibraryRow[] = [
    ...packages.map((found) => ({ ...found, found })),
    ...swapped.filter(({ name }) => !packages.some((found) => found.name === name)),
  ];
  return (
    <Card title="Libraries" flush>
      <Table
        label="Libraries"
        rows={rows}
        columns={COLUMNS}
        rowKey={({ name }) => name}
        selectedKey={selected}
        onSelect={({ name }) => onSelect(name)}
        empty="No library that Drydock knows is in this code."
      />
    </Card>
  );
}
