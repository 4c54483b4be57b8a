import { Lock } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { GlBuffer, GlTexture } from '../../engine/protocol/gl-frame.ts';
import type { BufferSample, CaptureRun, StoredCapture } from '../../engine/protocol/spector.ts';
import {
  type Column,
  EmptyState,
  Notice,
  Select,
  Spacer,
  SplitPane,
  Table,
  Toolbar,
  VirtualList,
  formatBytes,
  formatCount,
} from '../ui/index.ts';
import { BYTE_FORMATS, formatSample } from './bytes.ts';
import { countUses, labelled, sizeOf } from './frame.ts';
import { Png } from './images.tsx';
import { ShaderSource } from './shader-source.tsx';
import { useCapturesView } from './store.ts';

function usesColumn<Row extends { id: string }>(capture: StoredCapture): Column<Row> {
  const uses = countUses(capture);
  const usesOf = ({ id }: { id: string }): number => uses.get(id) ?? 0;
  return { header: 'Draws', align: 'right', cell: usesOf, sortBy: usesOf };
}

function pictureColumn({ pictures }: StoredCapture): Column<GlTexture> {
  const cell = ({ id, picture = '' }: GlTexture): ReactNode => (
    <div className="captures-thumbnail">
      {pictures[picture] && <Png png={pictures[picture]} alt={id} />}
    </div>
  );
  return { header: 'Picture', width: 96, cell };
}

export function Shaders({ capture }: { readonly capture: StoredCapture }): ReactNode {
  const [id, setId] = useState<string>();
  const uses = countUses(capture);
  const shader = capture.shaders.find((one) => one.id === id) ?? capture.shaders[0];
  if (!shader) return <EmptyState title="No shader sources were captured" />;
  return (
    <SplitPane id="captures-shaders" initial={260}>
      <VirtualList
        label="Shaders"
        items={capture.shaders}
        itemKey={(one) => one.id}
        selectedKey={shader.id}
        onSelect={(one) => setId(one.id)}
      >
        {(one) => (
          <>
            <span className="mono nowrap">{one.id}</span>
            <span className="muted truncate grow">{one.label ?? one.type}</span>
            <span className="muted small nowrap">{formatCount(uses.get(one.id) ?? 0, 'draw')}</span>
          </>
        )}
      </VirtualList>
      <ShaderSource shader={shader} />
    </SplitPane>
  );
}

export function Textures({ capture }: { readonly capture: StoredCapture }): ReactNode {
  if (capture.textures.length === 0) return <EmptyState title="The app has no textures" />;
  return (
    <div className="scroll grow" tabIndex={0}>
      <Table
        label="Textures"
        rows={capture.textures}
        rowKey={({ id }) => id}
        columns={[
          ...(capture.textures.some(({ picture }) => picture) ? [pictureColumn(capture)] : []),
          {
            header: 'Texture',
            cell: (texture) => <span className="mono nowrap">{labelled(texture)}</span>,
          },
          { header: 'Kind', cell: ({ target }) => target },
          {
            header: 'Size',
            align: 'right',
            cell: sizeOf,
            sortBy: ({ width, height, depth }) => width * height * depth,
          },
          { header: 'Format', cell: ({ format }) => format },
          {
            header: 'Settings',
            cell: ({ parameters }) => (
              <span className="muted small">
                {Object.entries(parameters)
                  .map(([name, value]) => `${name.replace('TEXTURE_', '')} ${value}`)
                  .join(', ')}
              </span>
            ),
          },
          usesColumn<GlTexture>(capture),
        ]}
      />
    </div>
  );
}

function Sample({ sample }: { readonly sample: BufferSample }): ReactNode {
  const format = useCapturesView(({ byteFormat }) => byteFormat);
  const { sampleByteCount, byteLength, samplePrefix = '', notes = [] } = sample;
  return (
    <>
      <Toolbar>
        <span className="truncate">
          {sampleByteCount < byteLength ? 'The first' : 'All'}{' '}
          {formatCount(sampleByteCount, 'byte')}
        </span>
        <Spacer />
        <Select
          label="Show as"
          hideLabel
          value={format}
          onChange={(byteFormat) => useCapturesView.setState({ byteFormat })}
          options={BYTE_FORMATS.map((value) => ({ value, label: value }))}
        />
      </Toolbar>
      {notes.length > 0 && <Notice>{notes.join(' ')}</Notice>}
      <pre className="captures-bytes mono scroll grow" tabIndex={0}>
        {formatSample(samplePrefix, format)}
      </pre>
    </>
  );
}

export function Buffers({
  run: { capture, bufferSamples },
}: {
  readonly run: CaptureRun;
}): ReactNode {
  const [chosen, setChosen] = useState<string>();
  const id = chosen ?? capture.buffers[0]?.id;
  if (!id) return <EmptyState title="The app has no buffers" />;
  const sample = bufferSamples?.buffers.find((one) => one.id === id);
  return (
    <SplitPane id="captures-buffers" fixed="second" initial={460}>
      <div className="scroll grow">
        <Table
          label="Buffers"
          rows={capture.buffers}
          rowKey={(buffer) => buffer.id}
          selectedKey={id}
          onSelect={(buffer) => setChosen(buffer.id)}
          columns={[
            {
              header: 'Buffer',
              cell: (buffer) => <span className="mono nowrap">{labelled(buffer)}</span>,
            },
            {
              header: 'Kind',
              cell: ({ target }) => <span className="small">{target.replace('_BUFFER', '')}</span>,
            },
            { header: 'Usage', cell: ({ usage }) => <span className="muted small">{usage}</span> },
            {
              header: 'Size',
              align: 'right',
              cell: ({ byteLength }) => <span className="nowrap">{formatBytes(byteLength)}</span>,
              sortBy: ({ byteLength }) => byteLength,
            },
            usesColumn<GlBuffer>(capture),
          ]}
        />
      </div>
      {sample ? (
        <Sample sample={sample} />
      ) : (
        <EmptyState
          icon={Lock}
          title={bufferSamples ? 'A limit left this sample out' : 'No content was read'}
        >
          {bufferSamples
            ? bufferSamples.truncation.reasonDetails.join(' ')
            : 'To see the start of each buffer, make a new capture and choose to sample buffers.'}
        </EmptyState>
      )}
    </SplitPane>
  );
}
