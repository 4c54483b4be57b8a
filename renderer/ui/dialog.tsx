import { X } from 'lucide-react';
import { type ReactNode, useLayoutEffect, useRef } from 'react';
import { IconButton } from './buttons.tsx';
import { classes } from './format.ts';

interface ModalProps {
  readonly title: string;
  readonly className?: string;
  readonly children: ReactNode;
  onClose(): void;
}

/** A bare modal surface. It is open for as long as it is rendered. */
export function Modal({ title, className, children, onClose }: ModalProps): ReactNode {
  const ref = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    dialog
      ?.querySelector<HTMLElement>('input, textarea, select, [data-takes-focus], .button-primary')
      ?.focus();
    return () => dialog?.close();
  }, []);
  return (
    <dialog
      ref={ref}
      className={classes('dialog', className)}
      aria-label={title}
      onCancel={(event) => {
        // A file input's own `cancel` bubbles up to here.
        if (event.target !== event.currentTarget) return;
        event.preventDefault();
        onClose();
      }}
      onMouseDown={(event) => event.target === event.currentTarget && onClose()}
    >
      {children}
    </dialog>
  );
}

interface DialogProps extends ModalProps {
  readonly size?: 'normal' | 'wide' | 'full';
  /** The buttons at the foot. One with `type="submit"` calls `onSubmit`, as Enter does. */
  readonly actions?: ReactNode;
  onSubmit?(): void;
}

export function Dialog({
  size = 'normal',
  actions,
  onSubmit,
  children,
  ...modal
}: DialogProps): ReactNode {
  return (
    <Modal {...modal} className={classes(`dialog-${size}`, modal.className)}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          event.stopPropagation();
          onSubmit?.();
        }}
      >
        <div className="dialog-header">
          <h2 className="truncate">{modal.title}</h2>
          <IconButton icon={X} label="Close" onClick={modal.onClose} />
        </div>
        <div className="dialog-body">{children}</div>
        {actions && <div className="dialog-actions">{actions}</div>}
      </form>
    </Modal>
  );
}
