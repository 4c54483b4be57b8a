import type { KeyboardEvent, ReactNode } from 'react';
import type { Choice } from './fields.tsx';
import { formatNumber } from './format.ts';
import { indexAfterKey } from './keyboard.ts';

interface TabsProps<Value extends string> {
  readonly label: string;
  readonly value: Value;
  readonly options: readonly (Choice<Value> & { readonly count?: number })[];
  onChange(value: NoInfer<Value>): void;
}

function ChoiceStrip<Value extends string>({
  kind,
  label,
  value,
  options,
  onChange,
}: TabsProps<Value> & { readonly kind: 'tabs' | 'segmented' }): ReactNode {
  const current = Math.max(
    0,
    options.findIndex((option) => option.value === value),
  );
  const onKeyDown = (event: KeyboardEvent<HTMLElement>): void => {
    const index = indexAfterKey(event.key, current, options.length, 'horizontal');
    const next = options[index ?? -1];
    if (index === undefined || !next) return;
    event.preventDefault();
    onChange(next.value);
    (event.currentTarget.children[index] as HTMLElement).focus();
  };
  const isTabs = kind === 'tabs';
  return (
    <div
      className={kind}
      role={isTabs ? 'tablist' : 'radiogroup'}
      aria-label={label}
      onKeyDown={onKeyDown}
    >
      {options.map((option, index) => (
        <button
          key={option.value}
          type="button"
          role={isTabs ? 'tab' : 'radio'}
          {...{ [isTabs ? 'aria-selected' : 'aria-checked']: index === current }}
          tabIndex={index === current ? 0 : -1}
          onClick={() => onChange(option.value)}
        >
          {option.label}
          {option.count !== undefined && (
            <span className="count">{formatNumber(option.count)}</span>
          )}
        </button>
      ))}
    </div>
  );
}

/** The strip only. Put the chosen tab's content after it. */
export function Tabs<Value extends string>(props: TabsProps<Value>): ReactNode {
  return <ChoiceStrip kind="tabs" {...props} />;
}

/** A small choice of modes, as in a toolbar. */
export function Segmented<Value extends string>(props: TabsProps<Value>): ReactNode {
  return <ChoiceStrip kind="segmented" {...props} />;
}
