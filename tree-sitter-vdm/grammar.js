/**
 * @file One grammar for VDM-SL, VDM++ and VDM-RT.
 * @license MIT OR Apache-2.0
 */

import definitions from './grammar/definitions.js';
import expressions from './grammar/expressions.js';
import patterns from './grammar/patterns.js';
import statements from './grammar/statements.js';
import tokens, { BLANK, RESERVED } from './grammar/tokens.js';
import traces from './grammar/traces.js';
import types from './grammar/types.js';
import units from './grammar/units.js';

export default grammar({
  name: 'vdm',

  word: $ => $.identifier,

  reserved: { global: () => RESERVED },

  extras: $ => [BLANK, $.line_comment, $.block_comment, $.directive],

  // In the order of `enum Token` in src/scanner.c.
  externals: $ => [$._membership_in, $._mk_prefix, $._is_prefix, $._obj_prefix],

  supertypes: $ => [$._expression, $._statement, $._pattern, $._type],

  conflicts: $ => [
    // `let f : T` starts a value or a function.
    [$._pattern, $._signature],
    // After `;` comes another step, or another named trace.
    [$.trace_steps],
    // `state` is their value, or starts a definition.
    [$.return_statement],
    [$.exit_statement],
    // `new C` makes an object, or `new` is a name and `C` starts an `errs` case.
    [$.keyword_as_name, $.new_expression],
  ],

  rules: {
    document: $ => repeat(choice($.module, $.class, $._class_section, $.state_definition)),

    ...units,
    ...definitions,
    ...traces,
    ...types,
    ...expressions,
    ...statements,
    ...patterns,
    ...tokens,
  },
});
