import type { Rule } from '../rule.ts';
import { cssAtRules } from './css-at-rules.ts';
import { cssProperties } from './css-properties.ts';
import { cssSelectors } from './css-selectors.ts';
import { cssValues } from './css-values.ts';
import { htmlElements } from './html-elements.ts';
import { jsArguments } from './js-arguments.ts';
import { jsClasses } from './js-classes.ts';
import { jsConstructors } from './js-constructors.ts';
import { jsDefinitions } from './js-definitions.ts';
import { jsFunctions } from './js-functions.ts';
import { jsGlobals } from './js-globals.ts';
import { jsMembers } from './js-members.ts';
import { jsModules } from './js-modules.ts';
import { jsOptions } from './js-options.ts';
import { jsRegexps } from './js-regexps.ts';
import { jsSyntax } from './js-syntax.ts';
import { webgl } from './webgl.ts';

export const RULES: readonly Rule[] = [
  jsSyntax,
  jsFunctions,
  jsClasses,
  jsModules,
  jsRegexps,
  jsGlobals,
  jsMembers,
  jsConstructors,
  jsOptions,
  jsArguments,
  jsDefinitions,
  webgl,
  cssProperties,
  cssValues,
  cssSelectors,
  cssAtRules,
  htmlElements,
];
