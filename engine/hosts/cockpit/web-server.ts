import { fork } from 'node:child_process';
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import http, { type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { contentType } from 'mime-types';
import { NONCE_PLACEHOLDER, cockpitHeaders, isClientMessage } from '../../protocol/rpc.ts';
import { type Connection, EngineSupervisor } from '../../protocol/supervisor.ts';
import { DrydockError, codeOf, explainError } from '../../support/errors.ts';
import { readIfExists } from '../../support/files.ts';
import { engineModule } from '../../support/installation.ts';
import { resolveInside } from '../../support/paths.ts';
import { removeOldUploads, saveUpload } from './uploads.ts';

export interface WebCockpit {
  /** Ends in the token and a slash. */
  readonly url: string;
  close(): Promise<void>;
}

interface Site {
  readonly token: string;
  readonly rendererFolder: string;
  readonly supervisor: EngineSupervisor;
  /** By the session id that each open tab made up. */
  readonly connections: Map<string, Connection>;
}

/** Any port, since an SSH tunnel may map it to another. A rebound DNS name never matches. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/;

/** Serves the cockpit on loopback. The token is the first segment of every path. */
export async function startWebCockpit(options: {
  rendererFolder: string;
  port?: number;
}): Promise<WebCockpit> {
  await removeOldUploads();
  const site: Site = {
    token: randomBytes(24).toString('hex'),
    rendererFolder: options.rendererFolder,
    connections: new Map(),
    supervisor: new EngineSupervisor(() =>
      fork(engineModule('hosts/rpc/engine-process'), {
        execArgv: [],
        stdio: ['ignore', 2, 2, 'ipc'],
      }),
    ),
  };
  const server = http.createServer((request, response) => {
    answer(site, request, response).catch((error: unknown) => {
      if (response.headersSent) response.destroy();
      else reply(response, 400, explainError(error));
    });
  });
  await once(server.listen(options.port ?? 0, '127.0.0.1'), 'listening').catch((error: unknown) => {
    if (codeOf(error) !== 'EADDRINUSE') throw error;
    throw new DrydockError('port-in-use', `Port ${options.port} is in use. Give another --port.`);
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${site.token}/`,
    close: async () => {
      site.supervisor.stop();
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

function refusalOf(
  { headers, method }: IncomingMessage,
  given: string,
  token: string,
): string | undefined {
  if (!LOOPBACK_HOST.test(headers.host ?? '')) return 'The cockpit answers only on loopback.';
  const needsOrigin = method !== 'GET' || headers.origin !== undefined;
  if (needsOrigin && headers.origin !== `http://${headers.host}`) {
    return 'The cockpit answers only its own page.';
  }
  const [a, b] = [Buffer.from(given), Buffer.from(token)];
  if (a.length === b.length && timingSafeEqual(a, b)) return undefined;
  return 'Use the whole address that `drydock open` printed.';
}

async function answer(
  site: Site,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const nonce = randomBytes(16).toString('base64');
  response.setHeaders(new Map(Object.entries(cockpitHeaders(nonce))));
  const { pathname, searchParams } = new URL(request.url ?? '/', 'http://localhost');
  const [, given = '', ...segments] = pathname.split('/');
  const refusal = refusalOf(request, given, site.token);
  if (refusal) return reply(response, 403, refusal);
  if (segments.length === 0)
    return void response.writeHead(302, { location: `${pathname}/` }).end();

  const route = segments.join('/');
  const session = searchParams.get('session') ?? '';
  switch (`${request.method} ${route}`) {
    case 'GET events':
      return streamEvents(site, session, response);
    case 'POST send': {
      const message = await json(request);
      const connection = site.connections.get(session);
      if (!connection || !isClientMessage(message)) return reply(response, 400, 'Reload the page.');
      connection.send(message);
      return reply(response, 200, '');
    }
    case 'POST upload':
      return reply(response, 200, await saveUpload(request, searchParams.get('path') ?? ''));
    default:
      return serveFile(site, route || 'index.html', nonce, response);
  }
}

/** One stream carries the answers to all of a tab's calls, as browsers allow few connections. */
function streamEvents(site: Site, session: string, response: ServerResponse): void {
  const connection = site.supervisor.connect((message) => {
    response.write(`data: ${JSON.stringify(message)}\n\n`);
  });
  site.connections.set(session, connection);
  response.writeHead(200, { 'content-type': 'text/event-stream' }).write(': open\n\n');
  response.on('close', () => {
    site.connections.delete(session);
    connection.close();
  });
}

async function serveFile(
  site: Site,
  file: string,
  nonce: string,
  response: ServerResponse,
): Promise<void> {
  const bytes = await readIfExists(await resolveInside(site.rendererFolder, file));
  if (!bytes) return reply(response, 404, 'Not found.');
  const type = contentType(file.split('.').at(-1) ?? '') || 'application/octet-stream';
  response.writeHead(200, { 'content-type': type });
  response.end(
    file === 'index.html' ? bytes.toString().replaceAll(NONCE_PLACEHOLDER, nonce) : bytes,
  );
}

function reply(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8' }).end(text);
}
