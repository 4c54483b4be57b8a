import { bindingOf } from '../../../code/bindings.ts';
import { isCall } from '../../../code/values.ts';
import { type Node, stringValueOf } from '../../../code/walk.ts';
import { type Knowledge, type Rule, clue } from '../rule.ts';
import { argumentPlace, calledName, qualifiedCallName } from '../shapes.ts';
import { camelCase, constantCase } from '../words.ts';

/** What is kept in `localStorage` is named after its key: `"shop.cart"` holds the `cart`. */
export const storage: Rule = {
  id: 'storage',
  ofValue(value, known) {
    if (value.type !== 'CallExpression' || calledName(value) !== 'parse') return undefined;
    const [text] = value.arguments;
    const read = text?.type === 'LogicalExpression' ? text.left : text;
    return calledName(read) === 'getItem' ? clue(topicOf(read, known), 0.88) : undefined;
  },
  ofUse(use, _parent, known) {
    const place = argumentPlace(use);
    if (!place) return undefined;
    const outer = argumentPlace(place.call);
    if (outer?.index === 1 && calledName(outer.call) === 'setItem') {
      const isSaved = qualifiedCallName(place.call) === 'JSON.stringify' && place.index === 0;
      return isSaved ? clue(topicOf(outer.call, known), 0.75) : undefined;
    }
    const isKey = place.index === 0 && /^(get|set|remove)Item$/.test(calledName(place.call) ?? '');
    const topic = isKey && bindingOf(use) ? topicOf(place.call, known) : undefined;
    return topic ? clue(constantCase(topic, 'key'), 0.82) : undefined;
  },
};

/** The last part of the key, less any version. */
function topicOf(call: Node | undefined, known: Knowledge): string | undefined {
  const key = isCall(call) ? call.arguments[0] : undefined;
  const parts = stringValueOf(key && known.resolve(key))?.split(/[.:/]/) ?? [];
  const last = parts.findLast((part) => !/^v?\d*$/.test(part));
  return last && camelCase(last.replace(/[-_]v\d+$/, ''));
}
