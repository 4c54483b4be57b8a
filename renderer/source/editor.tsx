import { type MouseEvent, type ReactNode, useEffect, useEffectEvent, useRef } from 'react';
import type { SourceText } from '../../engine/protocol/source.ts';
import { showError, useParams, useWorkspace } from '../client/index.ts';
import { classes } from '../ui/index.ts';
import { SourceDocument } from './document.ts';
import { goToDefinition } from './lookups.ts';

interface EditorProps {
  readonly disk: SourceText;
  readonly source: SourceDocument | undefined;
  readonly isDirty: boolean;
  onOpen(source: SourceDocument | undefined): void;
  onMove(offset: number): void;
}

/** Opens a document for one file, and keeps it at the place that the address names. */
export function Editor({ disk, source, isDirty, onOpen, onMove }: EditorProps): ReactNode {
  const workspace = useWorkspace();
  const params = useParams();
  const parent = useRef<HTMLDivElement>(null);
  const open = useEffectEvent((element: HTMLElement) => {
    const opened = new SourceDocument(element, workspace, disk, onMove);
    onOpen(opened);
    onMove(0);
    return () => {
      onOpen(undefined);
      opened.view.destroy();
    };
  });
  useEffect(() => (parent.current ? open(parent.current) : undefined), []);
  useEffect(() => source?.receive(disk), [source, disk]);
  useEffect(() => {
    if (!source || !params.line) return;
    source.reveal(Number(params.line) || 1, Number(params.column) || 1);
    if (params.focus !== 'list') source.view.focus();
  }, [source, params]);

  const onClick = ({ ctrlKey, metaKey }: MouseEvent): void => {
    if (!source || !(ctrlKey || metaKey)) return;
    goToDefinition(source).catch((error: unknown) => showError('Could not look it up', error));
  };
  return (
    <div
      ref={parent}
      className={classes('code source-editor', isDirty && 'source-dirty')}
      onClick={onClick}
    />
  );
}
