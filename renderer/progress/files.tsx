import { FilePlus2 } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import type { FileProgress, Hotspot } from '../../engine/protocol/cleanup.ts';
import { navigate, openCode, useJob, useWorkspace } from '../client/index.ts';
import {
  Button,
  Card,
  CodeLink,
  type Column,
  JobStatus,
  Table,
  Treemap,
  type TreemapItem,
  baseName,
  formatNumber,
  formatPercent,
} from '../ui/index.ts';

function colourOf(share: number): string {
  return `color-mix(in srgb, var(--series-4) ${Math.round(share * 100)}%, var(--series-1))`;
}

function tileOf({ file, bytes, allScopes, parseError }: FileProgress): TreemapItem {
  const state = parseError ? 'does not parse' : formatPercent(allScopes.mangledRatio);
  return {
    id: file,
    label: `${baseName(file)} · ${state}`,
    value: bytes,
    group: file.slice(0, file.lastIndexOf('/')),
    colour: parseError ? 'var(--series-8)' : colourOf(allScopes.mangledRatio),
  };
}

export function FileMap({ files }: { readonly files: readonly FileProgress[] }): ReactNode {
  const items = useMemo(() => files.map(tileOf), [files]);
  const legend = (
    <span className="row small muted">
      Named <span className="progress-ramp" /> Mangled
    </span>
  );
  return (
    <Card title="Own files, by size" actions={legend}>
      <Treemap
        label="Own files"
        items={items}
        height={files.length > 4 ? 220 : 96}
        onSelect={({ id }) => openCode({ file: id })}
      />
    </Card>
  );
}

export function Hotspots({ hotspots }: { readonly hotspots: readonly Hotspot[] }): ReactNode {
  const workspace = useWorkspace();
  const job = useJob('briefs.fromHotspot', 'Make a brief');
  const makeBrief = async ({ file, line, column }: Hotspot): Promise<void> => {
    const made = await job.run({ workspace, file, line, column });
    if (made) navigate('briefs', { brief: made.briefs[0]?.id });
  };
  const columns: Column<Hotspot>[] = [
    {
      header: 'Name',
      cell: ({ name, kind }) => (
        <>
          <span className="mono">{name}</span> <span className="muted small">{kind}</span>
        </>
      ),
    },
    {
      header: 'Place',
      cell: ({ file, line, column }) => <CodeLink file={file} line={line} column={column} />,
    },
    { header: 'Mangled', align: 'right', cell: (spot) => formatNumber(spot.mangledDeclarations) },
    { header: 'Of names', align: 'right', cell: (spot) => formatNumber(spot.totalDeclarations) },
    {
      header: 'Action',
      hideHeader: true,
      align: 'right',
      width: 140,
      cell: (spot) => (
        <Button
          size="small"
          icon={FilePlus2}
          disabled={job.running}
          aria-label={`Make a brief of ${spot.name}`}
          onClick={() => void makeBrief(spot)}
        >
          Make a brief
        </Button>
      ),
    },
  ];
  return (
    <Card title="Hotspots" flush>
      <JobStatus job={job} />
      <Table
        label="Hotspots"
        rows={hotspots}
        columns={columns}
        rowKey={({ file, line, column }) => `${file}:${line}:${column}`}
        empty="No named function or class holds a mangled name."
      />
    </Card>
  );
}
