import { transform } from 'lightningcss';
import { stylesNestTooDeeply } from '../../../code/style-nesting.ts';
import { importPlugin } from '../project-plugin.ts';

interface StyleSettings {
  read(file: string): string | undefined;
  readonly scope?: string;
  readonly classes?: Readonly<Record<string, string>>;
}

interface StylePlugin {
  compileStyle(file: string, text: string, settings: StyleSettings): Promise<string>;
}

export async function compileStyle(
  file: string,
  text: string,
  settings: StyleSettings,
): Promise<string> {
  return (await importPlugin<StylePlugin>('styles')).compileStyle(file, text, settings);
}

/** One text for all ways of writing the same rules. Undefined if it does not parse. */
export function normaliseCss(css: string): string | undefined {
  if (stylesNestTooDeeply(css)) return undefined;
  try {
    const code = Buffer.from(css.replace(/\/\*![^]*?\*\//g, ''));
    return transform({ filename: 'style.css', code, minify: true }).code.toString();
  } catch {
    return undefined;
  }
}
