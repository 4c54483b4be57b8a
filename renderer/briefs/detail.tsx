import { CircleCheck, Copy, History } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Brief, SymbolCard } from '../../engine/protocol/cleanup.ts';
import { copyText, useQuery, useWorkspace } from '../client/index.ts';
import {
  Button,
  CodeLink,
  CodeViewer,
  type Column,
  EmptyState,
  Loaded,
  Spacer,
  SplitPane,
  Table,
  Toolbar,
  formatBytes,
} from '../ui/index.ts';

export function isReady({ status, region }: Brief): boolean {
  return region !== undefined && (status === 'queued' || status === 'packed');
}

function columnsFor(file: string): Column<SymbolCard>[] {
  return [
    {
      header: 'Name',
      cell: ({ name, line, column }) => (
        <CodeLink file={file} line={line} column={column}>
          {name}
        </CodeLink>
      ),
    },
    { header: 'Kind', cell: ({ kind }) => kind, sortBy: ({ kind }) => kind },
    { header: 'Uses', align: 'right', cell: ({ uses }) => uses, sortBy: ({ uses }) => uses },
    {
      header: 'Declared as',
      cell: ({ declaration }) => <span className="mono muted">{declaration}</span>,
    },
  ];
}

export function BriefPane({ brief }: { readonly brief: Brief }): ReactNode {
  const { id, file, region, status } = brief;
  const workspace = useWorkspace();
  const detail = useQuery('briefs.show', isReady(brief) ? { workspace, id } : null, {
    refresh: 'never',
  });
  if (status === 'stale') {
    return (
      <EmptyState icon={History} title="This code has changed">
        Start a new round to cut it again. Packing does that too.
      </EmptyState>
    );
  }
  if (!isReady(brief) || !file || !region) {
    return (
      <EmptyState icon={CircleCheck} title={brief.title ?? id}>
        This brief is {status}.
      </EmptyState>
    );
  }
  return (
    <Loaded query={detail}>
      {({ code, cards, markdown }) => (
        <>
          <Toolbar>
            <CodeLink file={file} line={region.startLine} />
            <span className="muted">{formatBytes(region.bytes)}</span>
            <Spacer />
            <Button size="small" icon={Copy} onClick={() => void copyText(markdown)}>
              Copy as Markdown
            </Button>
          </Toolbar>
          <SplitPane id="brief-cards" direction="column" fixed="second" initial={260}>
            <CodeViewer text={code} path={file} />
            <div className="grow scroll" tabIndex={0}>
              <Table
                label="Symbol cards"
                rows={cards}
                columns={columnsFor(file)}
                rowKey={({ line, column }) => `${line}:${column}`}
              />
            </div>
          </SplitPane>
        </>
      )}
    </Loaded>
  );
}
