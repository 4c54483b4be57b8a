import type { ReactNode } from 'react';
import type { GlDraw, GlShader } from '../../engine/protocol/gl-frame.ts';
import { DEFAULT_GL_STATE, DEFAULT_GPU_STATE } from '../../engine/protocol/gl-state.ts';
import type { StoredCapture } from '../../engine/protocol/spector.ts';
import { EmptyState, Notice, Table, Tabs } from '../ui/index.ts';
import { imagesOf, labelled, shadersOf } from './frame.ts';
import { DrawImages } from './images.tsx';
import { ShaderSource } from './shader-source.tsx';
import { Stack } from './stack.tsx';
import { type DrawTab, useCapturesView } from './store.ts';

type Row = readonly [name: string, note: string, value: string];

const HEADERS = {
  uniforms: ['Uniform', 'Type', 'Value'],
  state: ['Setting', 'Origin', 'Value'],
  inputs: ['Role', 'Object', 'Layout'],
} as const;

/** A pipeline with two modules lists its vertex stage first. */
function titleOf({ type }: GlShader, index: number, all: readonly GlShader[]): string {
  if (type === 'module' && all.length === 1) return 'WGSL';
  return type === 'fragment' || index > 0 ? 'Fragment' : 'Vertex';
}

interface DrawProps {
  readonly capture: StoredCapture;
  readonly draw: GlDraw;
}

function defaultsOf({ capture, draw }: DrawProps): Readonly<Record<string, string>> {
  if (draw.name.startsWith('dispatch')) return {};
  return capture.contexts[draw.context - 1]?.api === 'webgpu'
    ? DEFAULT_GPU_STATE
    : DEFAULT_GL_STATE;
}

function rowsOf({ capture, draw }: DrawProps, tab: keyof typeof HEADERS): Row[] {
  const { uniforms, state, attributes, bindings } = draw;
  if (tab === 'uniforms') {
    const absent = capture.attestation ? 'Not read' : 'In a buffer, which needs consent';
    return uniforms.map(({ name, type, value, unread }) => [
      name,
      type,
      value || (unread ? absent : ''),
    ]);
  }
  if (tab === 'inputs') {
    const objects = [...capture.buffers, ...capture.textures];
    const nameOf = (id: string): string => labelled(objects.find((one) => one.id === id) ?? { id });
    return [
      ...attributes.map(({ name, buffer, layout }): Row => [
        `attribute ${name}`,
        nameOf(buffer ?? ''),
        layout,
      ]),
      ...bindings.map(({ role, id, detail }): Row => [role, nameOf(id), detail]),
    ];
  }
  const untouched = Object.entries(defaultsOf({ capture, draw })).filter(
    ([name]) => !(name in state),
  );
  return [
    ...Object.entries(state).map(([name, value]): Row => [name, 'set', value]),
    ...untouched.map(([name, value]): Row => [name, 'default', value]),
  ];
}

function Values({ tab, ...props }: DrawProps & { readonly tab: keyof typeof HEADERS }): ReactNode {
  const [name, note, value] = HEADERS[tab];
  return (
    <div className="scroll grow" tabIndex={0}>
      <Table
        label={`The draw’s ${tab}`}
        rows={rowsOf(props, tab)}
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

function DrawStack({ capture, draw }: DrawProps): ReactNode {
  const frames = capture.stacks[draw.stack ?? ''];
  if (!frames) return <EmptyState title="This draw’s call stack was not recorded" />;
  return (
    <div className="captures-padded scroll grow" tabIndex={0}>
      <Stack frames={frames} />
    </div>
  );
}

export function DrawDetails(props: DrawProps): ReactNode {
  const { capture, draw } = props;
  const shaders = shadersOf(capture, draw);
  const options: { value: DrawTab; label: string; count?: number }[] = [
    { value: 'uniforms', label: 'Uniforms', count: draw.uniforms.length },
    { value: 'images', label: 'Images', count: imagesOf(draw).length },
    { value: 'state', label: 'State' },
    { value: 'inputs', label: 'Bindings' },
    ...shaders.map((one, index) => ({
      value: `shader ${index}` as const,
      label: titleOf(one, index, shaders),
    })),
    { value: 'stack', label: 'Stack' },
  ];
  const chosen = useCapturesView(({ drawTab }) => drawTab);
  const tab = options.some(({ value }) => value === chosen) ? chosen : 'uniforms';
  const shader = shaders.find((_, index) => tab === `shader ${index}`);
  return (
    <>
      {draw.errors && <Notice tone="red">This draw raised {draw.errors.join(' and ')}.</Notice>}
      <Tabs<DrawTab>
        label="Parts of the draw"
        value={tab}
        onChange={(drawTab) => useCapturesView.setState({ drawTab })}
        options={options}
      />
      {(tab === 'uniforms' || tab === 'state' || tab === 'inputs') && (
        <Values {...props} tab={tab} />
      )}
      {tab === 'images' && <DrawImages {...props} />}
      {tab === 'stack' && <DrawStack {...props} />}
      {shader && <ShaderSource shader={shader} />}
    </>
  );
}
