// New syntax is printed by recast. The code that it holds stays the text that it was.
import { print, types } from 'recast';

export const build = types.builders;

export type Built = types.namedTypes.Node;

export class Printer {
  private readonly texts: string[] = [];

  /** Stands for an expression, a key or a list of parameters. */
  kept(text: string): types.namedTypes.Identifier {
    return build.identifier(`$kept${this.texts.push(text) - 1}$`);
  }

  keptStatements(text: string): types.namedTypes.ExpressionStatement {
    return build.expressionStatement(build.identifier(`$statements${this.texts.push(text) - 1}$`));
  }

  print(node: Built): string {
    return print(node).code.replaceAll(
      /\$kept(\d+)\$|\$statements(\d+)\$;/g,
      (_all, value?: string, statements?: string) => this.texts[Number(value ?? statements)] ?? '',
    );
  }
}
