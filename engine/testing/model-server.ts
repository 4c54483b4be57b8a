import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

interface Heard {
  readonly prompt: string;
  readonly key: string;
  readonly at: number;
}

/** A string is what the model says, and `hang` never answers. */
export type ModelReply =
  | string
  | { status: number; headers?: Record<string, string>; body: string }
  | { hang: true };

/** A loopback server that speaks Anthropic's messages and OpenAI's chat completions. */
export async function serveModel(reply: (heard: Heard, count: number) => ModelReply) {
  const heard: Heard[] = [];
  const server = http.createServer(async (request, response) => {
    const { content } = JSON.parse(await text(request)).messages.at(-1);
    const key = String(request.headers['x-api-key'] ?? request.headers.authorization ?? '');
    const asked = { prompt: content[0].text ?? content, key, at: Date.now() };
    const said = reply(asked, heard.push(asked));
    if (typeof said === 'string') {
      response.writeHead(200, { 'content-type': 'application/json' });
      response.end(JSON.stringify(request.url === '/v1/messages' ? message(said) : chat(said)));
    } else if ('status' in said) {
      response.writeHead(said.status, said.headers).end(said.body);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    heard,
    baseUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`,
    [Symbol.dispose]: () => server.close().closeAllConnections(),
  };
}

function message(said: string) {
  return {
    type: 'message',
    content: [{ type: 'text', text: said }],
    stop_reason: 'end_turn',
    usage: { input_tokens: 900, output_tokens: 100 },
  };
}

function chat(said: string) {
  return {
    choices: [{ index: 0, message: { role: 'assistant', content: said }, finish_reason: 'stop' }],
    usage: { prompt_tokens: 900, completion_tokens: 100, total_tokens: 1000 },
  };
}
