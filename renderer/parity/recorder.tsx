import { ArrowLeft, ArrowRight, Camera } from 'lucide-react';
import { type MouseEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import type { RecorderFrame } from '../../engine/protocol/operations/parity.ts';
import { type Point, VIEWPORT, describeStep } from '../../engine/protocol/scenario.ts';
import { runJob, useQuery, useWorkspace } from '../client/index.ts';
import {
  Badge,
  Button,
  IconButton,
  Notice,
  Page,
  PageHeader,
  SplitPane,
  Switch,
  TextField,
  Toolbar,
  classes,
} from '../ui/index.ts';
import { Fitted } from './fitted.tsx';
import { stepOfKey, stepOfPress } from './gestures.ts';
import {
  TICK_MS,
  act,
  discardRecording,
  markState,
  saveRecording,
  tick,
  useRecording,
} from './recording.ts';

function pointOf({ currentTarget, clientX, clientY }: MouseEvent): Point {
  const { left, top, width, height } = currentTarget.getBoundingClientRect();
  const scale = (share: number, size: number): number =>
    Math.max(0, Math.min(size - 1, Math.round(share * size)));
  return [
    scale((clientX - left) / width, VIEWPORT.width),
    scale((clientY - top) / height, VIEWPORT.height),
  ];
}

function LivePage({ picture }: { readonly picture: string }): ReactNode {
  const [press, setPress] = useState<{ from: Point; to: Point }>();
  return (
    <div
      className="parity-shot parity-live"
      role="application"
      aria-label="The donor, live"
      tabIndex={0}
      onPointerDown={(event) => {
        if (event.button !== 0) return;
        event.currentTarget.setPointerCapture(event.pointerId);
        setPress({ from: pointOf(event), to: pointOf(event) });
      }}
      onPointerMove={(event) => press && setPress({ ...press, to: pointOf(event) })}
      onPointerUp={(event) => {
        if (press) act(stepOfPress(press.from, pointOf(event)));
        setPress(undefined);
      }}
      onContextMenu={(event) => {
        event.preventDefault();
        act({ do: 'click', target: pointOf(event), button: 'right' });
      }}
      onWheel={(event) =>
        act({ do: 'wheel', target: pointOf(event), deltaY: Math.round(event.deltaY) })
      }
      onKeyDown={(event) => {
        const step = stepOfKey(event);
        if (!step) return;
        event.preventDefault();
        if (!event.repeat || !useRecording.getState().busy) act(step);
      }}
    >
      <img className="picture" src={`data:image/jpeg;base64,${picture}`} alt="" draggable={false} />
      <svg
        className="parity-masks"
        viewBox={`0 0 ${VIEWPORT.width} ${VIEWPORT.height}`}
        aria-hidden
      >
        {press && <line x1={press.from[0]} y1={press.from[1]} x2={press.to[0]} y2={press.to[1]} />}
      </svg>
    </div>
  );
}

function StepList({ steps }: Pick<RecorderFrame, 'steps'>): ReactNode {
  const { underWay, waiting } = useRecording();
  const pending = [underWay ?? [], waiting].flat().filter((step) => step.do !== 'advance');
  const list = useRef<HTMLOListElement>(null);
  useEffect(() => {
    list.current?.children[steps.length - 1]?.scrollIntoView({ block: 'nearest' });
  }, [steps.length]);
  return (
    <ol
      ref={list}
      className="scroll parity-actions parity-recorded"
      aria-label="Recorded steps"
      tabIndex={0}
    >
      {steps.map((step, index) => (
        <li key={index} className={classes(step.do === 'advance' && 'muted')}>
          {step.do === 'state' ? <strong>{describeStep(step)}</strong> : describeStep(step)}
        </li>
      ))}
      {pending.map((step, index) => (
        <li key={`pending-${index}`} className="muted">
          {describeStep(step)}…
        </li>
      ))}
    </ol>
  );
}

function SaveForm(): ReactNode {
  const workspace = useWorkspace();
  const [typed, setTyped] = useState<string>();
  const [saving, setSaving] = useState(false);
  const taken = new Set(
    useQuery('scenario.list', { workspace }).data?.scenarios.map(({ name }) => name),
  );
  let suggested = 'recorded';
  for (let copy = 2; taken.has(suggested); copy++) suggested = `recorded-${copy}`;
  const name = (typed ?? suggested).trim();
  const save = async (): Promise<void> => {
    setSaving(true);
    if (await saveRecording(name)) await runJob('parity', { workspace }, { title: 'Parity' });
    else setSaving(false);
  };
  return (
    <form
      className="stack padded parity-save"
      onSubmit={(event) => {
        event.preventDefault();
        void save();
      }}
    >
      <TextField
        label="Scenario name"
        hint={taken.has(name) && 'This replaces the scenario of that name.'}
        value={typed ?? suggested}
        onChange={setTyped}
      />
      <Button variant="primary" type="submit" busy={saving} disabled={!name}>
        Save and run parity
      </Button>
    </form>
  );
}

export function Recorder({ frame }: { readonly frame: RecorderFrame }): ReactNode {
  const { error, busy, ticksLeft, keepRunning } = useRecording();
  const isLive = busy || keepRunning || ticksLeft > 0;
  useEffect(() => {
    const timer = setInterval(tick, TICK_MS);
    return () => clearInterval(timer);
  }, []);
  return (
    <Page>
      <PageHeader
        title="Record a scenario"
        subtitle="Click, drag, scroll and type in the donor. Parity will compare after each action."
      >
        <Button onClick={() => void discardRecording()}>Discard</Button>
      </PageHeader>
      {error && <Notice tone="red">{error.message}</Notice>}
      <Toolbar>
        <IconButton icon={ArrowLeft} label="Go back" onClick={() => act({ do: 'back' })} />
        <IconButton icon={ArrowRight} label="Go forward" onClick={() => act({ do: 'forward' })} />
        <Button icon={Camera} onClick={markState}>
          Compare here too
        </Button>
        <Switch
          label="Keep the clock running"
          checked={keepRunning}
          onChange={(checked) => useRecording.setState({ keepRunning: checked })}
        />
      </Toolbar>
      <SplitPane id="recorder" fixed="second" initial={280}>
        <Fitted>
          <figure>
            <figcaption>
              Donor
              <Badge tone={isLive ? 'accent' : 'neutral'}>
                {isLive ? 'Clock running' : 'Paused until you act'}
              </Badge>
            </figcaption>
            <LivePage picture={frame.picture} />
          </figure>
        </Fitted>
        <>
          <StepList steps={frame.steps} />
          <SaveForm />
        </>
      </SplitPane>
    </Page>
  );
}
