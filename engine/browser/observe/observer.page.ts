import type { ControlAtPoint, PageSnapshot } from '../../protocol/observe.ts';
import { elementAt, lineage } from './snapshot/dom.ts';
import { createBrowserEngine } from './snapshot/engine.ts';
import { nameOf } from './snapshot/names.ts';
import { withPageSecrets } from './snapshot/secrets.ts';
import { createSelectorMaker } from './snapshot/selector.ts';
import { surveyPage } from './snapshot/survey.ts';

export interface Observer {
  snapshot(): PageSnapshot;
  controlAt(x: number, y: number): ControlAtPoint | undefined;
}

function controlAt(x: number, y: number): ControlAtPoint | undefined {
  const controls = surveyPage(() => 'page').filter((seen) => seen.kind === 'control');
  for (const element of lineage(elementAt(x, y))) {
    const control = controls.find((candidate) => candidate.element === element);
    if (!control) continue;
    return withPageSecrets(() => ({
      selector: createSelectorMaker()(element),
      name: nameOf(control.subject).name,
      tag: element.localName,
    }));
  }
  return undefined;
}

const observer: Observer = { snapshot: createBrowserEngine().snapshot, controlAt };

// Under a symbol and not enumerable, so that the app finds its global object as it left it.
Object.defineProperty(globalThis, Symbol.for('drydock.observer'), {
  value: observer,
  configurable: true,
});
