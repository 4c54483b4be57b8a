import { LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { classes } from './format.ts';

export interface ButtonProps extends ComponentProps<'button'> {
  readonly variant?: 'primary' | 'secondary' | 'ghost' | 'danger';
  readonly size?: 'small' | 'normal' | 'large';
  readonly icon?: LucideIcon;
  /** Shows a spinner, and disables the button. */
  readonly busy?: boolean;
}

export function Spinner(): ReactNode {
  return <LoaderCircle className="spinner" />;
}

export function Button({
  variant = 'secondary',
  size = 'normal',
  icon: Icon,
  busy,
  disabled,
  className,
  children,
  ...rest
}: ButtonProps): ReactNode {
  return (
    <button
      type="button"
      className={classes('button', `button-${variant}`, `button-${size}`, className)}
      disabled={disabled || busy}
      {...rest}
    >
      {busy ? <Spinner /> : Icon && <Icon />}
      {children}
    </button>
  );
}

export function IconButton({
  label,
  ...rest
}: ButtonProps & { readonly icon: LucideIcon; readonly label: string }): ReactNode {
  return (
    <Button variant="ghost" className="button-icon" aria-label={label} title={label} {...rest} />
  );
}

/** A button that reads as a link within text. */
export function LinkButton({ className, ...rest }: ComponentProps<'button'>): ReactNode {
  return <button type="button" className={classes('link', className)} {...rest} />;
}
