import { type ReactNode, useState } from 'react';
import type { SourceOutline } from '../../engine/protocol/source.ts';
import type { Prompt } from './actions.tsx';
import type { SourceDocument } from './document.ts';
import { MoveDialog, RenameFileDialog } from './move-dialog.tsx';
import { RenameBox } from './rename-box.tsx';

interface PromptProps {
  readonly prompt: Prompt;
  readonly source: SourceDocument;
  readonly outline: SourceOutline | undefined;
  onClose(): void;
}

/** Asks for what a change needs, starting from where the cursor was. */
export function Prompted({ prompt, outline, ...shared }: PromptProps): ReactNode {
  const [word] = useState(shared.source.word);
  if (prompt === 'rename') return <RenameBox word={word} {...shared} />;
  if (prompt === 'rename-file') return <RenameFileDialog {...shared} />;
  const { from, to } = shared.source.view.state.selection.main;
  const declarations = outline?.declarations ?? [];
  const selected = declarations.filter(({ start, end }) => start <= to && end >= from);
  const namesOf = (list: typeof declarations): string[] => list.map(({ name }) => name);
  return <MoveDialog names={namesOf(declarations)} selected={namesOf(selected)} {...shared} />;
}
