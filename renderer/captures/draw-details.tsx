import type { ReactNode } from 'react';
import type { GlDraw } from '../../engine/protocol/gl-frame.ts';
import { DEFAULT_GL_STATE } from '../../engine/protocol/gl-state.ts';
import type { StoredCapture } from '../../engine/protocol/spector.ts';
import { CodeViewer, EmptyState, Table, Tabs } from '../ui/index.ts';
import { shaderOf } from './frame.ts';
import { type DrawTab, useCapturesView } from './store.ts';

type Row = readonly [name: string, note: string, value: string];

const HEADERS = {
  uniforms: ['Uniform', 'Type', 'Value'],
  state: ['Setting', 'Origin', 'Value'],
  inputs: ['Role', 'Object', 'Layout'],
} as const;

function rowsOf(
  { uniforms, state, attributes, bindings }: GlDraw,
  tab: keyof typeof HEADERS,
): Row[] {
  if (tab === 'uniforms') return uniforms.map(({ name, type, value }) => [name, type, value]);
  if (tab === 'inputs') {
    return [
      ...attributes.map(({ name, buffer, layout }): Row => [
        `attribute ${name}`,
        buffer ?? '',
        layout,
      ]),
      ...bindings.map(({ role, id, detail }): Row => [role, id, detail]),
    ];
  }
  const untouched = Object.entries(DEFAULT_GL_STATE).filter(([name]) => !(name in state));
  return [
    ...Object.entries(state).map(([name, value]): Row => [name, 'set', value]),
    ...untouched.map(([name, value]): Row => [name, 'default', value]),
  ];
}

function Values({
  draw,
  tab,
}: {
  readonly draw: GlDraw;
  readonly tab: keyof typeof HEADERS;
}): ReactNode {
  const [name, note, value] = HEADERS[tab];
  return (
    <div className="scroll grow" tabIndex={0}>
      <Table
        label={`The draw’s ${tab}`}
        rows={rowsOf(draw, tab)}
        rowKey={(row) => row[0]}
        empty={`This draw has no ${tab}.`}
        columns={[
          { header: name, cell: (row) => <span className="mono">{row[0]}</span> },
          { header: note, cell: (row) => <span className="muted small nowrap">{row[1]}</span> },
          {
            header: value,
            width: '50%',
            cell: (row) => <span className="mono captures-value">{row[2]}</span>,
          },
        ]}
      />
    </div>
  );
}

export function DrawDetails({
  capture,
  draw,
}: {
  readonly capture: StoredCapture;
  readonly draw: GlDraw;
}): ReactNode {
  const tab = useCapturesView(({ drawTab }) => drawTab);
  const shader = shaderOf(capture, draw, tab);
  return (
    <>
      <Tabs<DrawTab>
        label="Parts of the draw"
        value={tab}
        onChange={(drawTab) => useCapturesView.setState({ drawTab })}
        options={[
          { value: 'uniforms', label: 'Uniforms', count: draw.uniforms.length },
          { value: 'state', label: 'State' },
          { value: 'inputs', label: 'Bindings' },
          { value: 'vertex', label: 'Vertex' },
          { value: 'fragment', label: 'Fragment' },
        ]}
      />
      {tab !== 'vertex' && tab !== 'fragment' ? (
        <Values draw={draw} tab={tab} />
      ) : shader ? (
        <CodeViewer text={shader.source} path={shader.id} language="glsl" />
      ) : (
        <EmptyState title="This shader was not captured" />
      )}
    </>
  );
}
