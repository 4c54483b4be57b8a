import { seededRandom } from '../../../support/random.ts';
import { intercept } from './real.ts';

export function installRandomness(): void {
  Math.random = seededRandom(1);
  // A stream of its own, so that asking for an id does not shift the scene's random numbers.
  const random = seededRandom(2);
  const randomBelow = (limit: number): number => Math.floor(random() * limit);
  intercept(Crypto.prototype, 'getRandomValues', (call) => {
    const view = call() as ArrayBufferView;
    const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    for (let index = 0; index < bytes.length; index++) bytes[index] = randomBelow(256);
    return view;
  });
  intercept(Crypto.prototype, 'randomUUID', () =>
    'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replace(/x/g, () => randomBelow(16).toString(16)),
  );
}
