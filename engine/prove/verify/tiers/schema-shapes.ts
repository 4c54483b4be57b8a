import { countOf } from '../../../support/text.ts';
import { LAYOUT } from '../../../workspace/layout.ts';
import { ADOPT_ADVICE } from '../../../workspace/open.ts';
import type { Tier } from '../tier.ts';

const REQUIRED = [LAYOUT.lab, LAYOUT.integrity];

export const schemaShapes: Tier = {
  id: '0b',
  name: 'tier0.schema-shapes',
  title: 'Schema shapes',
  severity: 'red',
  async check(context) {
    const documents = await context.documents();
    const missing = REQUIRED.filter((file) => !documents.some((found) => found.file === file));
    return {
      findings: [
        ...missing.map((file) => ({
          file,
          message: `required schema file is missing. ${ADOPT_ADVICE}`,
        })),
        ...documents.flatMap(({ file, problems }) => problems.map((found) => ({ ...found, file }))),
      ],
      summary: `${countOf(documents.length, 'JSON document')} read`,
    };
  },
};
