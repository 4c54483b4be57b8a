import type { LanguageModel } from 'ai';
import { DrydockError } from '../../support/errors.ts';

interface Provider {
  readonly baseUrl?: string;
  readonly keyVariable: string;
  readonly needsKey: boolean;
  connect(settings: Settings, modelId: string): Promise<LanguageModel>;
}

interface Settings {
  readonly baseURL: string;
  readonly apiKey?: string;
  readonly fetch: typeof fetch;
}

const compatible: Provider = {
  keyVariable: 'DRYDOCK_MODEL_KEY',
  needsKey: false,
  async connect(settings, modelId) {
    const { createOpenAICompatible } = await import('@ai-sdk/openai-compatible');
    return createOpenAICompatible({ name: 'compatible', ...settings })(modelId);
  },
};

const PROVIDERS: Readonly<Record<string, Provider>> = {
  anthropic: {
    baseUrl: 'https://api.anthropic.com/v1',
    keyVariable: 'ANTHROPIC_API_KEY',
    needsKey: true,
    connect: async (settings, modelId) =>
      (await import('@ai-sdk/anthropic')).createAnthropic(settings)(modelId),
  },
  openai: {
    baseUrl: 'https://api.openai.com/v1',
    keyVariable: 'OPENAI_API_KEY',
    needsKey: true,
    connect: async (settings, modelId) =>
      (await import('@ai-sdk/openai')).createOpenAI(settings).chat(modelId),
  },
  ollama: { ...compatible, baseUrl: 'http://127.0.0.1:11434/v1' },
  compatible,
};

/** Where the code goes. The key stays in the closures, so that no report can hold it. */
export interface Endpoint {
  readonly model: string;
  readonly url: string;
  readonly isLoopback: boolean;
  readonly keyVariable: string;
  readonly lacksKey: boolean;
  connect(): Promise<LanguageModel>;
  withoutKey(text: string): string;
}

/** A shorter key is a placeholder for a local server, and may be part of any word. */
const SHORTEST_SECRET = 8;

const MAX_ANSWER_BYTES = 5_000_000;

/** A redirect would take the code to a place that the user was not told of. */
const fetchInPlace: typeof fetch = async (input, init) => {
  const response = await fetch(input, { ...init, redirect: 'manual' });
  if (!response.body) return response;
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of response.body as AsyncIterable<Uint8Array>) {
    bytes += chunk.length;
    if (bytes > MAX_ANSWER_BYTES) throw new Error(`It sent over ${MAX_ANSWER_BYTES / 1e6} MB.`);
    chunks.push(chunk);
  }
  return new Response(Buffer.concat(chunks), response);
};

export function endpointOf(model: string, baseUrl?: string): Endpoint {
  const [, name = '', modelId = ''] = /^([^/]+)\/(.+)$/.exec(model) ?? [];
  const provider = Object.hasOwn(PROVIDERS, name) ? PROVIDERS[name] : undefined;
  if (!provider) {
    const known = Object.keys(PROVIDERS).join(', ');
    const message = `“${model}” names no model. Write <provider>/<model>, with one of: ${known}.`;
    throw new DrydockError('bad-input', message);
  }
  const { href, hostname } = parseBaseUrl(baseUrl ?? provider.baseUrl, provider);
  const url = href.replace(/\/$/, '');
  const apiKey = process.env[provider.keyVariable]?.trim() || undefined;
  return {
    model,
    url,
    isLoopback: /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname),
    keyVariable: provider.keyVariable,
    lacksKey: provider.needsKey && !apiKey,
    connect: () => provider.connect({ baseURL: url, apiKey, fetch: fetchInPlace }, modelId),
    withoutKey: (text) =>
      apiKey && apiKey.length >= SHORTEST_SECRET ? text.replaceAll(apiKey, '[key]') : text,
  };
}

function parseBaseUrl(given: string | undefined, { keyVariable }: Provider): URL {
  const url = URL.parse(given ?? '');
  if (!url || !/^https?:$/.test(url.protocol)) {
    const message = 'Give the endpoint as --base-url, such as http://127.0.0.1:8080/v1.';
    throw new DrydockError('bad-input', message);
  }
  if (url.username || url.password || url.search || url.hash) {
    const message = `The base URL is recorded, so it may hold no login or query. Put a key in ${keyVariable}.`;
    throw new DrydockError('bad-input', message);
  }
  return url;
}
