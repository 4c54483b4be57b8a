import type { ControlAtPoint, PageSnapshot } from '../../protocol/observe.ts';
import { elementAt, lineage } from './snapshot/dom.ts';
import { createBrowserEngine } from './snapshot/engine.ts';
import { nameOf } from './snapshot/names.ts';
import { withPageSecrets } from './snapshot/secrets.ts';
import { createSelectorMaker } from './snapshot/selector.ts';
import { describePage } from './snapshot/snapshot.ts';
import { surveyPage } from './snapshot/survey.ts';

export interface Observer {
  snapshot(): PageSnapshot;
  controlAt(x: number, y: number): ControlAtPoint | undefined;
}

function controlAt(x: number, y: number): ControlAtPoint | undefined {
  const seen = surveyPage(() => 'page');
  const controls = seen.filter((entry) => entry.kind === 'control');
  for (const element of lineage(elementAt(x, y))) {
    const control = controls.find((candidate) => candidate.element === element);
    if (!control) continue;
    return withPageSecrets(() => {
      // A link or a line elsewhere may be what shows that part of the name is a secret.
      describePage(seen);
      const { name } = nameOf(control.subject);
      return { selector: createSelectorMaker()(element), name, tag: element.localName };
    });
  }
  return undefined;
}

const observer: Observer = { snapshot: createBrowserEngine().snapshot, controlAt };

// Under a symbol and not enumerable, so that the app finds its global object as it left it.
Object.defineProperty(globalThis, Symbol.for('drydock.observer'), {
  value: observer,
  configurable: true,
});
