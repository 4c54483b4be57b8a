import { plainNameOf } from '../../../workspace/hosting.ts';
import { RESPONSES_FOLDER } from '../../../workspace/site.ts';

export type FileKind = 'script' | 'style' | 'page' | 'asset';

export function kindOf(url: string): FileKind {
  const name = plainNameOf(url);
  if (/\.[cm]?js$/i.test(name)) return 'script';
  if (/\.css$/i.test(name)) return 'style';
  return /\.html?$/i.test(name) ? 'page' : 'asset';
}

/** A server's answers come from the donor on both sides, and only a debugger reads source maps. */
export function isPartOfApp(url: string): boolean {
  return !url.startsWith(RESPONSES_FOLDER) && !/\.([cm]?js|css|html)\.map$/i.test(plainNameOf(url));
}
