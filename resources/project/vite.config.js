import { defineConfig } from 'vite';
import { backEnd } from './vite.site-back-end.js';
import { site } from './vite.site.js';

export default defineConfig({
  plugins: [backEnd(), site()],
  build: {
    // The app ran as it is, so nothing is lowered or renamed. Turn these on when you are ready.
    target: 'esnext',
    minify: false,
  },
});
