import { FolderOpen, Upload } from 'lucide-react';
import { type DragEvent, type ReactNode, useState } from 'react';
import type { PickOptions } from '../../engine/protocol/desktop.ts';
import { pickPath, pickPaths } from '../client/host.ts';
import { showError } from '../client/toasts.ts';
import { pathsOfDrop } from '../client/uploads.ts';
import { Button, Spinner } from './buttons.tsx';
import { TextField } from './fields.tsx';
import { classes } from './format.ts';

interface PathFieldProps extends Pick<PickOptions, 'kind' | 'extensions'> {
  readonly label: string;
  readonly value: string;
  readonly hint?: ReactNode;
  readonly placeholder?: string;
  onChange(path: string): void;
}

/** A path on the engine's machine, typed or picked. */
export function PathField({ kind, extensions, ...field }: PathFieldProps): ReactNode {
  const browse = async (): Promise<void> => {
    const path = await pickPath({ kind, extensions, title: field.label });
    if (path) field.onChange(path);
  };
  return (
    <TextField
      {...field}
      after={
        <Button icon={FolderOpen} onClick={() => void browse()}>
          Browse…
        </Button>
      }
    />
  );
}

export interface DropTarget {
  readonly isOver: boolean;
  /** Under `--web`, what was dropped is being sent to the engine's machine. */
  readonly isUploading: boolean;
  readonly handlers: Record<'onDragOver' | 'onDragLeave' | 'onDrop', (event: DragEvent) => void>;
}

export function useDropTarget(onPaths: (paths: string[]) => void): DropTarget {
  const [state, setState] = useState<'idle' | 'over' | 'uploading'>('idle');
  // The innermost target takes the drag, and those around it stand back.
  const claim = (event: DragEvent): boolean => {
    const isMine = !event.isDefaultPrevented() && event.dataTransfer.types.includes('Files');
    if (isMine) event.preventDefault();
    return isMine;
  };
  return {
    isOver: state === 'over',
    isUploading: state === 'uploading',
    handlers: {
      onDragOver: (event) => setState(claim(event) ? 'over' : 'idle'),
      onDragLeave: ({ currentTarget, relatedTarget }) => {
        if (!currentTarget.contains(relatedTarget as Node | null)) setState('idle');
      },
      onDrop: (event) => {
        if (!claim(event)) return setState('idle');
        setState('uploading');
        pathsOfDrop(event.dataTransfer)
          .then((paths) => paths.length > 0 && onPaths(paths))
          .catch((error: unknown) => showError('Could not take what was dropped', error))
          .finally(() => setState('idle'));
      },
    },
  };
}

interface DropZoneProps extends PickOptions {
  readonly hint?: ReactNode;
  onPaths(paths: string[]): void;
}

/** Takes a drop, or opens the picker on a click. Either way it gives engine-side paths. */
export function DropZone({ hint, onPaths, ...options }: DropZoneProps): ReactNode {
  const { isOver, isUploading, handlers } = useDropTarget(onPaths);
  const pick = async (): Promise<void> => {
    const paths = await pickPaths(options);
    if (paths.length > 0) onPaths(paths);
  };
  return (
    <button
      type="button"
      className={classes('drop-zone', isOver && 'drop-zone-over')}
      onClick={() => void pick()}
      {...handlers}
    >
      {isUploading ? <Spinner /> : <Upload />}
      <strong>{options.title}</strong>
      {hint && <span className="muted">{hint}</span>}
    </button>
  );
}
