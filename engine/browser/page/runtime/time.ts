/** 2024-01-15 12:00 UTC: what the page takes for the moment that it was opened. */
let epoch = 1_705_320_000_000;

/** Code that waits in a loop for the time to pass gets its wish after this many looks. */
const READS_BEFORE_CREEP = 20_000;
const CREEP_MS = 0.01;

let elapsed = 0;
let reads = 0;

export function currentTime(): number {
  return elapsed;
}

export function moveTimeTo(time: number): void {
  elapsed = Math.max(elapsed, time);
  reads = 0;
}

function readTime(): number {
  if (++reads > READS_BEFORE_CREEP) elapsed += CREEP_MS;
  return elapsed;
}

function wallTime(): number {
  return epoch + Math.floor(readTime());
}

/** The date, without counting as a look at the clock. */
export function peekWallTime(): number {
  return epoch + elapsed;
}

/** A worker that starts late takes the date of its page. */
export function setWallTime(time: number): void {
  epoch = Math.max(epoch, Math.round(time - elapsed));
}

function defineGetter(owner: object, name: string, get: (this: object) => unknown): void {
  Object.defineProperty(owner, name, { get, configurable: true });
}

function replaceDate(): void {
  const RealDate = Date;
  RealDate.now = wallTime;
  globalThis.Date = new Proxy(RealDate, {
    apply: () => new RealDate(wallTime()).toString(),
    construct: (target, args, newTarget) =>
      Reflect.construct(target, args.length > 0 ? args : [wallTime()], newTarget) as object,
  });
  RealDate.prototype.constructor = globalThis.Date;

  const formats = Intl.DateTimeFormat.prototype;
  const boundFormat = Object.getOwnPropertyDescriptor(formats, 'format')?.get;
  defineGetter(formats, 'format', function () {
    const format = boundFormat?.call(this) as Intl.DateTimeFormat['format'];
    return (date?: Date | number) => format(date ?? wallTime());
  });
}

/** A recorded app opens when it was recorded, so that its answers are not from the future. */
export function installTime(recordedAt?: number): void {
  epoch = recordedAt ?? epoch;
  replaceDate();
  Performance.prototype.now = readTime;
  defineGetter(Performance.prototype, 'timeOrigin', () => epoch);
  const stamps = new WeakMap<object, number>();
  defineGetter(Event.prototype, 'timeStamp', function () {
    if (!stamps.has(this)) stamps.set(this, elapsed);
    return stamps.get(this);
  });
  // Frame counters show these, and they differ from run to run.
  const memory = { usedJSHeapSize: 2 ** 25, totalJSHeapSize: 2 ** 26, jsHeapSizeLimit: 2 ** 32 };
  defineGetter(Performance.prototype, 'memory', () => memory);
}
