import type { ReactNode } from 'react';
import { navigate, useQuery, useWorkspace } from '../client/index.ts';
import { firstFileOf } from '../source/first-file.ts';
import { Button, Card, CodeViewer } from '../ui/index.ts';

const SHOWN_LINES = 200;

/** A file of the project while the restore is still at work on it. */
export function FirstFileCard(): ReactNode {
  const workspace = useWorkspace();
  const options = { refresh: 'candidate', keepPrevious: true } as const;
  const tree = useQuery('source.tree', { workspace }, options).data;
  const file = tree && firstFileOf(tree);
  const read = useQuery(
    'source.read',
    file ? { workspace, file, lines: SHOWN_LINES } : null,
    options,
  ).data;
  if (!read) return null;
  return (
    <Card
      title="Readable already"
      flush
      actions={
        <>
          <span className="muted small mono truncate">{read.file}</span>
          <Button size="small" onClick={() => navigate('source')}>
            See the code
          </Button>
        </>
      }
    >
      <div className="overview-first-file">
        <CodeViewer path={read.file} text={read.text} />
      </div>
    </Card>
  );
}
