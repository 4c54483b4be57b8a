import { ImageOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { useWorkspace } from '../client/navigation.ts';
import { useQuery } from '../client/query.ts';
import { classes } from './format.ts';

interface PictureProps {
  /** A PNG or JPEG, relative to the workspace. It is read once. */
  readonly path: string;
  readonly alt: string;
  readonly className?: string;
}

export function WorkspacePicture({ path, alt, className }: PictureProps): ReactNode {
  const { data, error } = useQuery(
    'workspace.readFile',
    { workspace: useWorkspace(), path, encoding: 'base64' },
    { refresh: 'never' },
  );
  if (!data) {
    return (
      <span className={classes('picture picture-absent', className)} title={error?.message}>
        {error && <ImageOff role="img" aria-label={`${alt} is missing`} />}
      </span>
    );
  }
  const type = /\.jpe?g$/i.test(path) ? 'jpeg' : 'png';
  return (
    <img
      className={classes('picture', className)}
      src={`data:image/${type};base64,${data.content}`}
      alt={alt}
      draggable={false}
    />
  );
}
