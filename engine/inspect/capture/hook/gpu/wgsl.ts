import { normaliseShader } from '../../shader-text.ts';
import type { GpuModule } from './records.ts';

export interface Declaration {
  readonly name: string;
  readonly type: string;
  readonly isUniform: boolean;
}

// It reads tokens with one space between them.
const VARIABLE = /((?:@ \w+ \( [^()]* \) )+)var (?:< ([^>]*) > )?(\w+) : ([^;]+) ;/g;

const read = new WeakMap<GpuModule, Map<string, Declaration>>();

/** The module's resources, by a key such as `group 0 binding 1`. */
export function declarationsIn(module: GpuModule): ReadonlyMap<string, Declaration> {
  let declarations = read.get(module);
  if (declarations) return declarations;
  declarations = new Map();
  const text = normaliseShader(module.source, 'module');
  for (const [, attributes = '', space, name = '', type = ''] of text.matchAll(VARIABLE)) {
    const group = /group \( (\d+)/.exec(attributes)?.[1];
    const binding = /binding \( (\d+)/.exec(attributes)?.[1];
    const declaration = { name, type: type.replaceAll(' ', ''), isUniform: space === 'uniform' };
    declarations.set(`group ${group} binding ${binding}`, declaration);
  }
  read.set(module, declarations);
  return declarations;
}
