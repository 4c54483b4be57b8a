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
