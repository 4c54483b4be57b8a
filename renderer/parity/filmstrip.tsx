import { type KeyboardEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import type { ParityState } from '../../engine/protocol/parity.ts';
import { VerdictIcon, WorkspacePicture } from '../ui/index.ts';
import { indexAfterKey } from '../ui/keyboard.ts';

interface FilmstripProps {
  readonly states: readonly ParityState[];
  readonly selected: ParityState;
  onSelect(state: ParityState): void;
}

/** A frame loads its picture once it is near the visible part of the strip. */
function Frame({
  state,
  isSelected,
  showScenario,
  onSelect,
}: {
  readonly state: ParityState;
  readonly isSelected: boolean;
  readonly showScenario: boolean;
  onSelect(): void;
}): ReactNode {
  const ref = useRef<HTMLDivElement>(null);
  const [seen, setSeen] = useState(false);
  useEffect(() => {
    const frame = ref.current as HTMLElement;
    const observer = new IntersectionObserver(
      (entries) => entries.some(({ isIntersecting }) => isIntersecting) && setSeen(true),
      {
        root: frame.parentElement,
        rootMargin: '300px',
      },
    );
    observer.observe(frame);
    return () => observer.disconnect();
  }, []);
  useEffect(() => {
    if (isSelected) ref.current?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }, [isSelected]);
  return (
    <div
      ref={ref}
      className="parity-frame"
      role="option"
      aria-selected={isSelected}
      title={`${state.scenario}: ${state.name}`}
      onClick={onSelect}
    >
      <span className="parity-frame-scenario truncate">{showScenario && state.scenario}</span>
      <span className="parity-thumbnail">
        {seen && (
          <WorkspacePicture path={state.pictures.candidate ?? state.pictures.donor} alt="" />
        )}
      </span>
      <span className="row">
        <VerdictIcon verdict={state.verdict} />
        <span className="truncate">{state.name}</span>
      </span>
    </div>
  );
}

export function Filmstrip({ states, selected, onSelect }: FilmstripProps): ReactNode {
  const onKeyDown = (event: KeyboardEvent): void => {
    const next =
      states[indexAfterKey(event.key, states.indexOf(selected), states.length, 'horizontal') ?? -1];
    if (!next) return;
    event.preventDefault();
    onSelect(next);
  };
  return (
    <div
      className="parity-filmstrip"
      role="listbox"
      aria-label="States"
      aria-orientation="horizontal"
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      {states.map((state, index) => (
        <Frame
          key={`${state.scenario}/${state.name}`}
          state={state}
          isSelected={state === selected}
          showScenario={state.scenario !== states[index - 1]?.scenario}
          onSelect={() => onSelect(state)}
        />
      ))}
    </div>
  );
}
