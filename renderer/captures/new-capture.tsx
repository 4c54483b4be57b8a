import { type ReactNode, useState } from 'react';
import {
  CAPTURE_DEFAULTS,
  CAPTURE_MAXIMA,
  type CaptureChoices,
} from '../../engine/protocol/spector.ts';
import { useQuery, useWorkspace } from '../client/index.ts';
import {
  Button,
  Checkbox,
  CommandLine,
  Dialog,
  Loaded,
  Segmented,
  Select,
  TextField,
} from '../ui/index.ts';
import { type CaptureRequest, Consent } from './consent.tsx';

interface FormProps {
  onClose(): void;
  onStart(request: CaptureRequest): void;
}

/** Sizes alone cost little. The consent step sets its own limit for buffers that are read. */
const LISTED_BUFFERS = 1024;

const INITIAL = {
  source: 'candidate' as 'candidate' | 'donor' | 'url',
  url: '',
  name: 'page',
  stateIndex: '0',
  maxDrawCalls: String(CAPTURE_DEFAULTS.maxDrawCalls),
  pictures: true,
  shaders: true,
  buffers: false,
  consenting: false,
};

type Fields = typeof INITIAL;

function requestOf(workspace: string, fields: Fields, { states }: CaptureChoices): CaptureRequest {
  const { source, url, name, pictures, shaders } = fields;
  const place =
    source === 'url'
      ? { url, state: name }
      : { state: '', ...states[Number(fields.stateIndex)], donor: source === 'donor' };
  // Said outright, so that the environment cannot opt in on the operator's behalf.
  const captureBuffers = false;
  return {
    workspace,
    ...place,
    pictures,
    shaders,
    captureBuffers,
    maxBuffers: LISTED_BUFFERS,
    maxDrawCalls: Number(fields.maxDrawCalls),
  };
}

function Form({
  choices,
  onClose,
  onStart,
}: FormProps & { readonly choices: CaptureChoices }): ReactNode {
  const [fields, setFields] = useState(INITIAL);
  const set =
    <Key extends keyof Fields>(key: Key) =>
    (value: Fields[Key]): void =>
      setFields({ ...fields, [key]: value });
  const request = requestOf(useWorkspace(), fields, choices);
  if (fields.consenting) {
    const onBack = (): void => set('consenting')(false);
    return (
      <Consent
        request={request}
        choices={choices}
        onBack={onBack}
        onClose={onClose}
        onStart={onStart}
      />
    );
  }
  return (
    <Dialog
      title="New capture"
      onClose={onClose}
      onSubmit={() => (fields.buffers ? set('consenting')(true) : onStart(request))}
      actions={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary">
            {fields.buffers ? 'Continue' : 'Capture'}
          </Button>
        </>
      }
    >
      <div className="row">
        <Segmented
          label="What to capture"
          value={fields.source}
          onChange={set('source')}
          options={[
            { value: 'candidate', label: 'Candidate' },
            { value: 'donor', label: 'Donor' },
            { value: 'url', label: 'A URL' },
          ]}
        />
      </div>
      {fields.source === 'url' ? (
        <>
          <TextField
            label="URL"
            type="url"
            required
            hint="It loads in an ordinary page, with access to the network."
            value={fields.url}
            onChange={set('url')}
          />
          <TextField label="Name" required value={fields.name} onChange={set('name')} />
        </>
      ) : (
        <Select
          label="State"
          value={fields.stateIndex}
          onChange={set('stateIndex')}
          options={choices.states.map(({ scenario, state }, index) => ({
            value: String(index),
            label: `${state} (${scenario})`,
          }))}
        />
      )}
      <TextField
        label="Most draw calls"
        type="number"
        required
        min={1}
        max={CAPTURE_MAXIMA.maxDrawCalls}
        value={fields.maxDrawCalls}
        onChange={set('maxDrawCalls')}
      />
      <Checkbox
        label="Keep a picture after each draw"
        checked={fields.pictures}
        onChange={set('pictures')}
      />
      <Checkbox label="Keep shader sources" checked={fields.shaders} onChange={set('shaders')} />
      <Checkbox
        label="Sample buffers and picture textures (asks for consent)"
        checked={fields.buffers}
        onChange={set('buffers')}
      />
      {!fields.buffers && <CommandLine name="spector.capture" input={request} />}
    </Dialog>
  );
}

export function NewCapture(props: FormProps): ReactNode {
  const query = useQuery('spector.choices', { workspace: useWorkspace() }, { refresh: 'never' });
  if (query.data) return <Form choices={query.data} {...props} />;
  return (
    <Dialog title="New capture" onClose={props.onClose}>
      <Loaded query={query}>{() => null}</Loaded>
    </Dialog>
  );
}
