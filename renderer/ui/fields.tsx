import { Search } from 'lucide-react';
import { type ComponentProps, type ReactNode, useId } from 'react';
import { classes } from './format.ts';

interface Labelled {
  readonly label: string;
  /** Keeps the label for screen readers only, as in a toolbar. */
  readonly hideLabel?: boolean;
  readonly hint?: ReactNode;
}

interface Controlled<Value> {
  readonly value: Value;
  onChange(value: NoInfer<Value>): void;
}

type Native<Tag extends 'input' | 'textarea'> = Omit<ComponentProps<Tag>, 'value' | 'onChange'>;

/** Puts a label above any control, which must take the id that it is given. */
export function Field({
  label,
  hideLabel,
  hint,
  children,
}: Labelled & { children(id: string): ReactNode }): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id} className={hideLabel ? 'visually-hidden' : 'field-label'}>
        {label}
      </label>
      {children(id)}
      {hint && <div className="field-hint">{hint}</div>}
    </div>
  );
}

export function TextField({
  label,
  hideLabel,
  hint,
  onChange,
  className,
  after,
  ...rest
}: Labelled & Controlled<string> & Native<'input'> & { readonly after?: ReactNode }): ReactNode {
  return (
    <Field label={label} hideLabel={hideLabel} hint={hint}>
      {(id) => (
        <div className="row">
          <input
            id={id}
            className={classes('input grow', className)}
            spellCheck={false}
            autoComplete="off"
            onChange={(event) => onChange(event.target.value)}
            {...rest}
          />
          {after}
        </div>
      )}
    </Field>
  );
}

export function TextArea({
  label,
  hideLabel,
  hint,
  onChange,
  className,
  ...rest
}: Labelled & Controlled<string> & Native<'textarea'>): ReactNode {
  return (
    <Field label={label} hideLabel={hideLabel} hint={hint}>
      {(id) => (
        <textarea
          id={id}
          className={classes('input', className)}
          rows={4}
          onChange={(event) => onChange(event.target.value)}
          {...rest}
        />
      )}
    </Field>
  );
}

export function SearchField({
  label,
  value,
  onChange,
}: { readonly label: string } & Controlled<string>): ReactNode {
  return (
    <div className="search-field">
      <Search />
      <input
        type="search"
        className="input"
        aria-label={label}
        placeholder={label}
        spellCheck={false}
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
    </div>
  );
}

export interface Choice<Value extends string> {
  readonly value: Value;
  readonly label: string;
}

export function Select<Value extends string>({
  value,
  onChange,
  options,
  ...labelled
}: Labelled & Controlled<Value> & { readonly options: readonly Choice<Value>[] }): ReactNode {
  return (
    <Field {...labelled}>
      {(id) => (
        <select
          id={id}
          className="input"
          value={value}
          onChange={(event) => onChange(event.target.value as Value)}
        >
          {options.map((option) => (
            <option key={option.value} value={option.value}>
              {option.label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

interface ToggleProps {
  readonly label: string;
  readonly hideLabel?: boolean;
  readonly checked: boolean;
  readonly disabled?: boolean;
  onChange(checked: boolean): void;
}

function Toggle({
  label,
  hideLabel,
  onChange,
  ...rest
}: ToggleProps & { readonly role?: 'switch' }): ReactNode {
  return (
    <label className="toggle">
      <input type="checkbox" onChange={(event) => onChange(event.target.checked)} {...rest} />
      <span className={hideLabel ? 'visually-hidden' : undefined}>{label}</span>
    </label>
  );
}

export function Switch(props: ToggleProps): ReactNode {
  return <Toggle role="switch" {...props} />;
}

export function Checkbox(props: ToggleProps): ReactNode {
  return <Toggle {...props} />;
}
