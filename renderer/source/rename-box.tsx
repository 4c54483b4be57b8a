import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { SourcePlace } from '../../engine/protocol/source.ts';
import { call, showError, showToast } from '../client/index.ts';
import { Button, TextField } from '../ui/index.ts';
import type { SourceDocument } from './document.ts';
import { Note } from './notes.tsx';
import { attemptChange } from './store.ts';

interface RenameProps {
  readonly source: SourceDocument;
  readonly word: SourcePlace & { readonly name: string };
  onClose(): void;
}

export function RenameBox({ source, word, onClose }: RenameProps): ReactNode {
  const { workspace } = source;
  const { name, ...place } = word;
  const [to, setTo] = useState(name);
  const [isFinding, setFinding] = useState(false);
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    input.current?.focus({ preventScroll: true });
    input.current?.select();
  }, []);

  const close = (): void => {
    onClose();
    source.view.focus();
  };
  const rename = async (): Promise<void> => {
    setFinding(true);
    const found = await call('source.references', { workspace, ...place }).finally(close);
    if (!found?.binding) {
      return showToast(
        `${name} is not a binding`,
        'Properties and globals of the browser keep their names.',
      );
    }
    const { name: from, file, offset } = found.binding;
    const request = { workspace, from, to: to.trim(), file, offset };
    await attemptChange('rename', request, `Rename ${from}`, { workspace, ...place });
  };
  return (
    <Note source={source} line={word.line}>
      <form
        className="source-rename row"
        onKeyDown={({ key }) => key === 'Escape' && close()}
        onSubmit={(event) => {
          event.preventDefault();
          rename().catch((error: unknown) => showError(`Could not rename ${name}`, error));
        }}
      >
        <TextField
          ref={input}
          label={`Rename ${name} to`}
          hideLabel
          className="mono"
          value={to}
          onChange={setTo}
        />
        <Button
          type="submit"
          size="small"
          busy={isFinding}
          disabled={[name, ''].includes(to.trim())}
        >
          Rename
        </Button>
        <Button size="small" variant="ghost" onClick={close}>
          Cancel
        </Button>
      </form>
    </Note>
  );
}
