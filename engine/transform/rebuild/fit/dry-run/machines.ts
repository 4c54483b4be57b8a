// Drives the state machine that a generator or an `async` function was lowered to.
import { type Run, THROWN } from './run.ts';
import { type Model, type Value, modelOf, recordOf } from './values.ts';

type Move =
  | { readonly type: 'return' | 'throw'; readonly value: Value }
  | { readonly type: 'jump' | 'go'; readonly to: number };

/** The labels at which a `try` and its parts begin, and the one after it. */
type Region = readonly [start: number, caught?: number, last?: number, after?: number];

class Machine {
  private readonly run: Run;
  private readonly regions = new Map<string, Region>();
  /** What goes on when a `finally` is done. */
  private readonly held: [last: number, move: Move][] = [];

  constructor(run: Run) {
    this.run = run;
  }

  addRegion(labels: Value): void {
    const region = (this.run.itemsOf(labels, 'array') ?? []) as unknown as Region;
    this.regions.set(String(region), region);
  }

  finish(last?: Value): Move {
    const [at, move] = this.held.at(-1) ?? [];
    if (move && (last === undefined || last === at)) {
      this.held.pop();
      return move;
    }
    const region = [...this.regions.values()].find((one) => one[2] === last);
    return { type: 'go', to: region?.[3] ?? -1 };
  }

  /** `step` runs the body from a label to its next move, and `place` is the label that it got to. */
  drive(step: (label: number, error: Value) => Move, place: () => number): Value {
    const { run } = this;
    let [label, error]: [number, Value] = [0, undefined];
    for (;;) {
      let move: Move;
      const { guards } = run;
      run.guards += this.regions.size;
      try {
        move = step(label, error);
      } catch (thrown) {
        if (thrown !== THROWN) throw thrown;
        move = { type: 'throw', value: run.thrown };
      } finally {
        run.guards = guards;
      }
      error = move.type === 'throw' ? move.value : undefined;
      const next = this.labelFor(move, place());
      if (next !== undefined) label = next;
      else return move.type === 'return' ? move.value : run.throw(error);
    }
  }

  private labelFor(move: Move, place: number): number | undefined {
    if (move.type === 'go') return move.to;
    const inward = [...this.regions.values()].sort(
      (a, b) => b[0] - a[0] || (a[1] ?? a[2] ?? 0) - (b[1] ?? b[2] ?? 0),
    );
    for (const [start, caught, last, after = 0] of inward) {
      if (place < start) continue;
      if (move.type === 'throw' && caught !== undefined && place < caught) return caught;
      if (last === undefined || place >= last) continue;
      if (move.type === 'jump' && start < move.to && move.to < after) break;
      this.held.push([last, move]);
      return last;
    }
    return move.type === 'jump' ? move.to : undefined;
  }
}

/** What a generator or an `async` function gets back when it goes on. */
export function pause(run: Run, value: Value, isDelegated = false): Value {
  return run.handOver(isDelegated ? 'yield*' : 'pause', [value]);
}

/** TypeScript's `__generator`. `sourceOf` gives what an iterator was made of. */
export function runTypeScriptMachine(
  run: Run,
  [self, body]: readonly Value[],
  sourceOf: (iterator: Value) => Value,
): Value {
  const machine = new Machine(run);
  let sent: Value;
  const trys = recordOf({ push: modelOf(([labels]) => void machine.addRegion(labels)) });
  const state = recordOf({ label: 0, trys, sent: modelOf(() => sent) });
  const place = (): number => Number(state.fields.get('label'));
  return machine.drive((label, error) => {
    state.fields.set('label', label);
    sent = error ?? sent;
    const [code, value] = run.itemsOf(run.call(body, self, [state]), 'array') ?? [];
    if (code === 3) return { type: 'jump', to: Number(value) };
    if (code === 7) return machine.finish();
    if (code !== 4 && code !== 5) return { type: 'return', value };
    sent = pause(run, code === 5 ? sourceOf(value) : value, code === 5);
    return { type: 'go', to: place() + 1 };
  }, place);
}

/** Babel's `wrap`, and since 7.27 its `w`, which has one letter for each name. */
function runRegenerator(
  run: Run,
  [body, , self, regions]: readonly Value[],
  isShort: boolean,
): Value {
  const machine = new Machine(run);
  for (const labels of run.itemsOf(regions, 'array') ?? []) machine.addRegion(labels);
  const [previous, next, sent] = isShort ? ['p', 'n', 'v'] : ['prev', 'next', 'sent'];
  let move: Move | undefined;
  const moving = (moveFor: (args: readonly Value[]) => Move): Model =>
    modelOf((args) => void (move = moveFor(args)));
  const abrupt = moving(([type, value]) =>
    type === 'return' || type === 2
      ? { type: 'return', value }
      : { type: 'jump', to: Number(value) },
  );
  const finish = moving(([last]) => machine.finish(last));
  const delegate = moving((args) => {
    fields.set(isShort ? sent : String(args[1] as string), pause(run, args[0], true));
    return { type: 'go', to: Number(args.at(-1)) };
  });
  const stop = moving(() => ({ type: 'return', value: undefined }));
  const state = recordOf(
    isShort
      ? { a: abrupt, f: finish, d: delegate }
      : { abrupt, finish, stop, delegateYield: delegate, catch: modelOf(() => fields.get(sent)) },
  );
  const fields: Map<string, Value> = state.fields.set(sent, undefined).set(previous, 0);
  return machine.drive(
    (label, error) => {
      fields.set(next, label).set(sent, error ?? fields.get(sent));
      move = undefined;
      const value = run.call(body, self, [state]);
      if (move) return move;
      fields.set(sent, pause(run, value));
      return { type: 'go', to: Number(fields.get(next)) };
    },
    () => Number(fields.get(previous)),
  );
}

export function regeneratorRuntime(run: Run): Model {
  const mark = modelOf(([generator]) => generator);
  const [wrap, w] = [false, true].map((is) => modelOf((args) => runRegenerator(run, args, is)));
  return recordOf({ mark, m: mark, wrap, w });
}
