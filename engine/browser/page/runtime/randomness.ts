import { seededRandom } from '../../../support/random.ts';
import { intercept } from './real.ts';

export function installRandomness(seed = 1): void {
  Math.random = seededRandom(seed);
  // A stream of its own, so that asking for an id does not shift the scene's random numbers.
  const random = seededRandom(seed + 1);
  const randomBelow = (limit: number): number => Math.floor(random() * limit);
  intercept(Crypto.prototype, 'getRandomValues', (call) => {
    const view = call() as ArrayBufferView;
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    for (let index = 0; index < bytes.length; index++) bytes[index] = randomBelow(256);
    return view;
  });
  const randomUUID = (): string =>
    'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replace(/x/g, () => randomBelow(16).toString(16));
  // A worker has none of its own until its script starts.
  if (typeof window === 'undefined') Object.assign(crypto, { randomUUID });
  else intercept(Crypto.prototype, 'randomUUID', randomUUID);
}
