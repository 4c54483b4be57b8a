// What the members of a class say to Angular, in the form that its compiler takes.
import { fieldsOf, nameOf, unwrap } from './vite.site-angular-syntax.js';

/** @typedef {import('./vite.site-angular-syntax.js').Node} Node */
/** @typedef {import('./vite.site-angular-syntax.js').AngularFile} AngularFile */

const QUERY = /^(view|content)Child(ren)?$/i;

/** Undefined for a class without one. @param {Node} type @returns {Node[] | undefined} */
export function parametersOf({ body }) {
  return body.body.find(({ kind, value }) => kind === 'constructor' && value.body)?.value.params;
}

/** What a constructor asks for. Null leaves that to the class it extends. @param {AngularFile} source @param {Node} type */
export function injectedInto(source, type) {
  const parameters = parametersOf(type);
  if (!parameters) return type.superClass ? null : [];
  return parameters.map((parameter) => {
    const marks = new Map(source.decoratorsOf(parameter).map(({ name, args }) => [name, args]));
    const declared = parameter.parameter ?? parameter;
    const annotation = (declared.left ?? declared).typeAnnotation?.typeAnnotation;
    const named = (annotation?.types ?? [annotation]).find((one) => one?.typeName)?.typeName;
    return {
      token: source.textOf(marks.get('Inject')?.[0] ?? named) ?? null,
      attribute: source.textOf(marks.get('Attribute')?.[0]),
      host: marks.has('Host'),
      optional: marks.has('Optional'),
      self: marks.has('Self'),
      skipSelf: marks.has('SkipSelf'),
    };
  });
}

/** The call in `name = input.required(…)`, read like a decorator. @param {AngularFile} source @param {Node} member */
function signalOf(source, { value }) {
  const { callee, arguments: args } = value ? unwrap(value) : {};
  if (!callee) return [];
  const isRequired = callee.property?.name === 'required';
  const isFromStream = source.imports.get(callee.name)?.name === 'outputFromObservable';
  if (isFromStream) return [{ name: 'output', args: args.slice(1) }];
  const name = source.coreNameOf(isRequired ? callee.object : callee);
  return name ? [{ name, args, isRequired }] : [];
}

/** @param {AngularFile} source @param {string} propertyName @param {string} name @param {Node[]} args */
function queryOf(source, propertyName, name, [wanted, settings]) {
  const { read, descendants, static: isStatic, emitDistinctChangesOnly } = fieldsOf(settings);
  const target = unwrap(wanted);
  return {
    propertyName,
    first: !name.endsWith('ren'),
    predicate: target.type.endsWith('Literal')
      ? source.valueOf(target).split(/\s*,\s*/)
      : source.textOf(target),
    descendants: source.valueOf(descendants) ?? !/^contentChildren$/i.test(name),
    read: source.textOf(read),
    static: source.valueOf(isStatic) ?? false,
    emitDistinctChangesOnly: source.valueOf(emitDistinctChangesOnly) ?? true,
    isSignal: /^[a-z]/.test(name),
  };
}

/** @param {AngularFile} source @param {string} field @param {{ name: string, args: Node[], isRequired?: boolean }} mark */
function bindingsOf(source, field, { name, args, isRequired }) {
  const [first, second] = args;
  const aliasIn = (/** @type {Node | undefined} */ node) =>
    source.valueOf(node?.properties ? fieldsOf(node).alias : node);
  if (name === 'Input') {
    const { required, transform } = first?.properties ? fieldsOf(first) : {};
    const settings = { required: source.valueOf(required), transform: source.textOf(transform) };
    return [{ ngMetadataName: name, alias: aliasIn(first), ...settings }];
  }
  if (name === 'input' || name === 'model') {
    const alias = aliasIn(isRequired ? first : second);
    const input = { ngMetadataName: 'Input', alias, required: isRequired, isSignal: true };
    const change = { ngMetadataName: 'Output', alias: `${alias ?? field}Change` };
    return name === 'model' ? [input, change] : [input];
  }
  if (/^output$/i.test(name)) return [{ ngMetadataName: 'Output', alias: aliasIn(first) }];
  if (!/^Host(Binding|Listener)$/.test(name)) return [];
  const [target, given] = args.map((node) => source.valueOf(node));
  return [{ ngMetadataName: name, hostPropertyName: target, eventName: target, args: given }];
}

/** Its inputs, outputs, host bindings and queries. @param {AngularFile} source @param {Node} type */
export function readMembers(source, { body }) {
  const propMetadata = Object.create(null);
  const found = [];
  const members = body.body.filter(({ key }) => key);
  for (const member of members) {
    const field = nameOf(member.key);
    for (const mark of [...source.decoratorsOf(member), ...signalOf(source, member)]) {
      if (QUERY.test(mark.name))
        found.push({ kind: mark.name, ...queryOf(source, field, mark.name, mark.args) });
      else (propMetadata[field] ??= []).push(...bindingsOf(source, field, mark));
    }
  }
  // Signals come first, and then queries of one child.
  const rankOf = ({ isSignal, first }) => (isSignal ? 0 : first ? 1 : 2);
  found.sort((a, b) => rankOf(a) - rankOf(b));
  return {
    propMetadata,
    queries: found.filter(({ kind }) => /^content/i.test(kind)),
    viewQueries: found.filter(({ kind }) => /^view/i.test(kind)),
    lifecycle: { usesOnChanges: members.some(({ key }) => key.name === 'ngOnChanges') },
  };
}
