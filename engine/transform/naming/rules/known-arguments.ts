import { bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { type Node, stringValueOf } from '../../../code/walk.ts';
import { type Rule, clue, derive } from '../rule.ts';
import { argumentPlace, calledName, qualifiedCallName, receiverOf } from '../shapes.ts';
import { afterVerb, camelCase, singularOf, tableOf } from '../words.ts';

/** Parameter names by function. A dash stands for one that says too little. */
const SIGNATURES = tableOf(`
  callback delay: setTimeout setInterval; timer: clearTimeout clearInterval; url options: fetch
  callback: requestAnimationFrame queueMicrotask; frameId: cancelAnimationFrame
  type listener options: .addEventListener .removeEventListener; event: .dispatchEvent
  name value: .setAttribute .setProperty; name: .getAttribute .removeAttribute .hasAttribute
  key value: .setItem; key: .getItem .removeItem .hasOwnProperty; tagName: .createElement
  child: .appendChild .removeChild; selector: .querySelector .querySelectorAll .closest
  id: .getElementById; start end: .slice .substring .subarray; index: .charAt .charCodeAt .splice
  separator: .split .join; prefix: .startsWith; suffix: .endsWith; digits: .toFixed
  text: JSON.parse parseFloat .test .measureText .fillText .createTextNode; text radix: parseInt
  target key descriptor: Object.defineProperty; object key: Object.getOwnPropertyDescriptor
  object: Object.keys Object.entries Object.getPrototypeOf; angle: Math.sin Math.cos Math.tan
  message: new.Error new.TypeError new.RangeError Error; pattern flags: new.RegExp RegExp
  url base: new.URL; length: new.Array; byteLength: new.ArrayBuffer; buffer: new.DataView
  charCode: String.fromCharCode; predicate: .filter .every .some .find; callback: .forEach
  compare: .sort; blob: URL.createObjectURL; image: .drawImage; - - width height: .fillRect .clearRect .viewport .scissor
  offset: .getUint8 .getUint16 .getUint32 .getInt8 .getInt16 .getInt32 .getFloat32 .getFloat64
  target texture: .bindTexture; target buffer: .bindBuffer; target framebuffer: .bindFramebuffer
  program: .useProgram .linkProgram; program shader: .attachShader; shader source: .shaderSource
  program name: .getUniformLocation .getAttribLocation; target data usage: .bufferData
  mode first count: .drawArrays; mode count type offset: .drawElements
  location: .uniform1i .uniform1f .uniform2fv .uniform3fv .uniform4fv .uniformMatrix4fv`);

/** Arguments of the platform's functions, and of methods such as `setCamera(a)`. */
export const knownArguments: Rule = {
  id: 'known-argument',
  ofUse(use, parent, known) {
    if (parent.type === 'ThrowStatement') return clue('error', 0.7);
    const place = argumentPlace(use);
    if (!place) return undefined;
    const { call, index } = place;
    const method = calledName(call) ?? '';
    const event = /^(addEventListener|on)$/.test(method)
      ? stringValueOf(call.arguments[0])
      : undefined;
    if (event && index === 1) return clue(camelCase('handle', event), 0.8);
    const listed = SIGNATURES.get(qualifiedCallName(call) ?? '')?.split(' ')[index];
    if (listed === 'tagName' && call.arguments.length > 1) return undefined;
    if (listed) return listed === '-' ? undefined : clue(listed, 0.64);
    const isMapSet =
      method === 'set' && call.arguments.length === 2 && parent.type === 'CallExpression';
    const isMapRead = /^(get|has|delete)$/.test(method) && call.arguments.length === 1;
    if (index === 0 && receiverOf(call) && (isMapSet || isMapRead)) {
      return isUsedAsObject(use) ? undefined : clue('key', isMapSet ? 0.45 : 0.56);
    }
    if (call.arguments.length > 1) return undefined;
    if (method === 'push' || method === 'add') {
      return derive(known.describe(receiverOf(call)), 0.72, singularOf);
    }
    return clue(afterVerb(method, /^(set|add|remove|register)$/), 0.64);
  },
};

function isUsedAsObject(use: Node): boolean {
  return (bindingOf(use)?.references ?? []).some(({ identifier }) => {
    const member = parentOf(identifier);
    return member?.type === 'MemberExpression' && member.object === identifier;
  });
}
