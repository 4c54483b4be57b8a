import { type ReactNode, useMemo, useState } from 'react';
import type { StoredCapture } from '../../engine/protocol/spector.ts';
import {
  Badge,
  EmptyState,
  SearchField,
  SplitPane,
  Toolbar,
  VirtualList,
  classes,
} from '../ui/index.ts';
import { type CommandRow, commandRows } from './command-rows.ts';
import { DrawDetails } from './draw-details.tsx';
import { hasPictures } from './frame.ts';
import { DrawPicture, Scrubber } from './scrubber.tsx';

function RowContent({
  row,
  draws,
}: {
  readonly row: CommandRow;
  readonly draws: StoredCapture['draws'];
}): ReactNode {
  const isHeading = row.kind === 'heading';
  return (
    <>
      <span className="captures-number numeric muted">
        {isHeading && row.draw < draws.length && row.draw + 1}
      </span>
      <span
        className={classes('mono truncate grow', isHeading ? 'captures-heading' : 'captures-call')}
        title={row.text}
      >
        {row.text}
      </span>
      {isHeading && draws[row.draw]?.errors && <Badge tone="red">Error</Badge>}
      {isHeading && (
        <span className="muted small" title="Calls that lead up to it">
          {row.count}
        </span>
      )}
    </>
  );
}

export function Draws({ capture }: { readonly capture: StoredCapture }): ReactNode {
  const { draws } = capture;
  const last = Math.max(0, draws.length - 1);
  const [place, setPlace] = useState({ draw: last, key: `draw-${last}` });
  const [search, setSearch] = useState('');
  const rows = useMemo(
    () => commandRows(capture, place.draw, search),
    [capture, place.draw, search],
  );
  const index = Math.min(place.draw, last);
  const draw = draws[index];
  return (
    <SplitPane id="captures-commands" initial={340}>
      <>
        <Toolbar>
          <SearchField label="Search commands" value={search} onChange={setSearch} />
        </Toolbar>
        {rows.length === 0 ? (
          <div className="table-empty">{search ? 'No command matches.' : 'No commands.'}</div>
        ) : (
          <VirtualList
            label="Commands, by draw call"
            items={rows}
            rowHeight={26}
            itemKey={({ key }) => key}
            selectedKey={place.key}
            onSelect={(row) => setPlace(row)}
          >
            {(row) => <RowContent row={row} draws={draws} />}
          </VirtualList>
        )}
      </>
      {draw ? (
        <>
          <div className="captures-stage">
            {hasPictures(capture) && <DrawPicture capture={capture} draw={draw} />}
            <Scrubber
              index={index}
              count={draws.length}
              onChange={(to) => setPlace({ draw: to, key: `draw-${to}` })}
            />
          </div>
          <DrawDetails capture={capture} draw={draw} />
        </>
      ) : (
        <EmptyState title="This capture describes no draws" />
      )}
    </SplitPane>
  );
}
