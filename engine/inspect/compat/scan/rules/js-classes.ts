import type { Rule } from '../rule.ts';

export const jsClasses: Rule = {
  id: 'js/class',
  script: {
    ClassBody: (node, { syntax }) => syntax('javascript.classes', node),
    PropertyDefinition(node, { syntax }) {
      if (node.declare) return;
      const isPrivate = node.key.type === 'PrivateIdentifier';
      if (isPrivate) syntax('javascript.classes.private_class_fields', node);
      if (node.static) syntax('javascript.classes.static.class_fields', node);
      else if (!isPrivate) syntax('javascript.classes.public_class_fields', node);
    },
    Super: (node, { syntax }) => syntax('javascript.operators.super', node),
    MethodDefinition(node, { syntax }) {
      const { kind, computed } = node;
      if (kind === 'get' || kind === 'set') syntax(`javascript.functions.${kind}`, node);
      if (computed) syntax('javascript.operators.object_initializer.computed_property_names', node);
      if (node.key.type !== 'PrivateIdentifier') return;
      syntax('javascript.classes.private_class_methods', node);
    },
    StaticBlock: (node, { syntax }) =>
      syntax('javascript.classes.static.initialization_blocks', node),
    BinaryExpression(node, { syntax }) {
      if (node.left.type !== 'PrivateIdentifier') return;
      syntax('javascript.classes.private_class_fields_in', node);
    },
    MetaProperty(node, { syntax }) {
      if (node.meta.name === 'new') syntax('javascript.operators.new_target', node);
    },
  },
};
