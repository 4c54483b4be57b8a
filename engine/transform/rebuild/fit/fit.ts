// A map from another build describes other code. Its sources would build, and might even pass
// parity, so each is held against its deployed text first: token by token, in both directions.
import { walk } from '../../../code/walk.ts';
import { judgeConditions } from './conditions.ts';
import type { Constants } from './constant.ts';
import { isType } from './leaves.ts';
import { judgeLists } from './lists.ts';
import { judgeMembers } from './members.ts';
import { judgeOperators } from './operators.ts';
import { judgeOrder } from './order.ts';
import type { Pairing } from './pairing.ts';
import { findUndeployed } from './undeployed.ts';
import { type ConstantMisfit, WordCheck } from './words.ts';

/** The first place at which a source is not what the deployed code was made from. */
export function findMisfit(pairing: Pairing, constants: Constants): ConstantMisfit | undefined {
  const words = new WordCheck(pairing, constants);
  let misfit: ConstantMisfit | undefined;
  for (const landing of pairing.landings) misfit ??= words.judge(landing);
  for (const anchor of pairing.anchors)
    misfit ??= judgeOperators(pairing, anchor) ?? judgeMembers(pairing, anchor);
  walk(pairing.parsed.program, (node) => {
    misfit ??=
      judgeConditions(pairing, node) ??
      words.judgeConstant(node) ??
      words.judgeProperty(node) ??
      words.judgeDefault(node);
    return !misfit && !isType(node);
  });
  for (const landing of pairing.landings) misfit ??= words.judgeShift(landing);
  return misfit ?? judgeLists(pairing) ?? judgeOrder(pairing) ?? findUndeployed(pairing);
}
