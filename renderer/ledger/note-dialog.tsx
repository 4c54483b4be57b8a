import { type ReactNode, useState } from 'react';
import { call, markChanged, navigate, setParams, useWorkspace } from '../client/index.ts';
import { Button, CommandLine, Dialog, Notice, Select, TextArea } from '../ui/index.ts';

const SUBKINDS = [
  { value: 'operator', label: 'General note' },
  { value: 'open-issue', label: 'Open issue' },
  { value: 'verified-flow', label: 'Verified flow' },
  { value: 'cleanup-wave', label: 'Cleanup wave' },
] as const;

const close = (): void => setParams({ note: undefined });

export function NoteDialog(): ReactNode {
  const [text, setText] = useState('');
  const [subkind, setSubkind] = useState<(typeof SUBKINDS)[number]['value']>('operator');
  const [saving, setSaving] = useState(false);
  const [error, setError] = useState<Error>();
  const input = { workspace: useWorkspace(), text, subkind };
  const save = async (): Promise<void> => {
    setSaving(true);
    const { id } = await call('ledger.note', input).finally(() => setSaving(false));
    close();
    // With no filter, so that the new note is in sight.
    navigate('ledger', { entry: id });
    markChanged(false);
  };
  return (
    <Dialog
      title="Add a note"
      onClose={close}
      onSubmit={() => void save().catch(setError)}
      actions={
        <>
          <Button onClick={close}>Cancel</Button>
          <Button variant="primary" type="submit" busy={saving} disabled={!text.trim()}>
            Add to the ledger
          </Button>
        </>
      }
    >
      <TextArea
        label="Text"
        hint="The ledger only grows, so a note cannot be changed later."
        value={text}
        onChange={setText}
      />
      <Select label="About" options={SUBKINDS} value={subkind} onChange={setSubkind} />
      {text.trim() && <CommandLine name="ledger.note" input={input} />}
      {error && <Notice tone="red">{error.message}</Notice>}
    </Dialog>
  );
}
