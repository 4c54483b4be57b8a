export class HttpError extends Error {
  constructor(readonly status: number) {
    super(`HTTP ${status}`);
    Object.setPrototypeOf(this, HttpError.prototype);
  }
}

interface FetchOptions extends RequestInit {
  attempts?: number;
}

export async function fetchJson<T>(
  url: string,
  { attempts = 2, ...init }: FetchOptions = {},
): Promise<T> {
  let status = 0;
  for (let attempt = 0; attempt < attempts; attempt++) {
    const response = await fetch(url, { ...init, headers: { Accept: 'application/json' } });
    if (response.ok) return await response.json();
    status = response.status;
    if (status < 500) break;
  }
  throw new HttpError(status);
}
