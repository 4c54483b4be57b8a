import type { CDPSession } from 'playwright-core';
import { PAGE_ORIGIN } from '../../workspace/urls.ts';

/** Sets recorded cookies on the page's origin, which stands for the host that they were meant for. */
export async function setPageCookies(
  devtools: CDPSession,
  lines: readonly string[],
): Promise<void> {
  for (const line of lines) {
    const [, name = '', value = '', path] = /^([^=]*)=([^;]*); Path=([^;]*)/.exec(line) ?? [];
    const cookie = { name, url: PAGE_ORIGIN, path };
    const change = line.endsWith('; Max-Age=0')
      ? devtools.send('Network.deleteCookies', cookie)
      : devtools.send('Network.setCookie', { ...cookie, value, secure: line.includes('; Secure') });
    // A browser passes over a cookie that is not well formed.
    await change.catch(() => undefined);
  }
}
