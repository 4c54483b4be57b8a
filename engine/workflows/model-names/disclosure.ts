import type { Disclosure } from '../../protocol/operations/agents.ts';
import { countOf, listSome } from '../../support/text.ts';

export function describeDisclosure(disclosure: Disclosure): string {
  const { model, endpoint, isLoopback, files, filesToName, savedAnswers } = disclosure;
  const { bytes, bytesPerFile, requests, bindings, estimatedTokens, budget } = disclosure;
  const lines = [
    `To ${model} at ${endpoint}, ${isLoopback ? 'on' : 'outside'} this machine:`,
    `  ${countOf(bytes, 'byte')} of code in ${countOf(requests, 'request')}, to name ${countOf(bindings, 'binding')}`,
    files.length > 0 && `  from ${listSome(files)}`,
    filesToName.length > 0 &&
      `  the first ${countOf(bytesPerFile, 'byte')} of ${listSome(filesToName)}, for a better file name`,
    savedAnswers > 0 && `  ${countOf(savedAnswers, 'saved answer')} will not be asked for again`,
    `That is about ${countOf(estimatedTokens, 'token')}. The budget is ${countOf(budget, 'token')}.`,
  ];
  return lines.filter(Boolean).join('\n');
}
