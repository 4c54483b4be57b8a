// Serves a project with Vite's development server, on exactly the port that it is given.
import { createServer } from 'vite';
import { PAGE_ORIGIN } from '../../../workspace/urls.ts';
import { useEngineVite } from '../../../support/engine-vite.ts';
import { messageOf } from '../../../support/errors.ts';
import { importMapPlugin } from '../../../code/import-map-plugin.ts';

const [root = '', port = '', cacheDir = ''] = process.argv.slice(2);

process.on('disconnect', () => process.exit());
useEngineVite();

try {
  const server = await createServer({
    root,
    cacheDir,
    logLevel: 'error',
    configLoader: 'native',
    plugins: [await importMapPlugin(root, PAGE_ORIGIN)],
    server: { host: '127.0.0.1', port: Number(port), strictPort: true, open: false, ws: false },
  });
  await server.listen();
  process.send?.('listening');
} catch (error) {
  console.error(messageOf(error));
  process.exit(1);
}
