import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{engine,renderer,scripts,bench}/**/*.test.ts'],
    // Generous, because tests start real browsers on small machines. No test measures time.
    testTimeout: 240_000,
    hookTimeout: 240_000,
    maxWorkers: 2,
  },
});
