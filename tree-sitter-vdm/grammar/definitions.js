/** @file Sections, and the definitions in them. */

import { list, parenthesized, terminated } from './shapes.js';

/**
 * @param {RuleOrLiteral} heading
 * @param {RuleOrLiteral} definition
 */
const section = (heading, definition) => prec.right(seq(heading, optional(terminated(definition))));

/**
 * @param {GrammarSymbols<string>} $
 * @param {RuleOrLiteral} code
 */
const body = ($, code) =>
  seq('==', field('body', choice(code, $.not_yet_specified, $.subclass_responsibility)));

/**
 * `eq` or `ord`.
 * @param {GrammarSymbols<string>} $
 * @param {string} keyword
 * @param {string} operator
 */
const relation = ($, keyword, operator) =>
  seq(keyword, $._pattern, operator, $._pattern, '==', field('body', $._expression));

/** @type {import('./shapes.js').Rules} */
export default {
  _section: $ => choice(
    $.types_section,
    $.values_section,
    $.functions_section,
    $.operations_section,
    $.traces_section,
  ),

  _module_section: $ => choice($._section, $.state_definition),

  _class_section: $ => choice($._section, $.variables_section, $.sync_section, $.thread_section),

  types_section: $ => section('types', seq(optional($.modifiers), $.type_definition)),

  values_section: $ => section('values', seq(optional($.modifiers), $.value_definition)),

  functions_section: $ => section('functions', seq(optional($.modifiers), $.function_definition)),

  operations_section: $ => section('operations', seq(optional($.modifiers), $.operation_definition)),

  variables_section: $ => section(
    seq('instance', 'variables'),
    choice(seq(optional($.modifiers), $.declaration), $.instance_invariant),
  ),

  sync_section: $ => section('sync', choice($.permission, $.mutex)),

  thread_section: $ => prec.right(seq(
    'thread',
    optional(seq(choice($.timed_thread, $._statement), optional(';'))),
  )),

  modifiers: () => repeat1(choice('public', 'protected', 'private', 'static', 'pure', 'async')),

  type_definition: $ => seq(
    field('name', $.identifier),
    choice(seq('=', field('type', $._type)), seq('::', repeat($.field))),
    repeat(choice($.invariant, $.equality, $.order)),
  ),

  invariant: $ => seq('inv', $._pattern, '==', field('body', $._expression)),

  equality: $ => relation($, 'eq', '='),

  order: $ => relation($, 'ord', '<'),

  state_definition: $ => seq(
    'state',
    field('name', $.identifier),
    'of',
    repeat($.field),
    repeat(choice($.invariant, $.initialisation)),
    'end',
    optional(';'),
  ),

  initialisation: $ => seq('init', $._pattern, '==', field('body', $._expression)),

  value_definition: $ => seq(
    field('pattern', $._pattern),
    optional($._typed),
    '=',
    field('value', $._expression),
  ),

  function_definition: $ => seq(
    $._heading,
    optional(body($, $._expression)),
    optional($.precondition),
    optional($.postcondition),
    optional($.measure),
  ),

  operation_definition: $ => seq($._heading, optional(body($, $._statement)), optional($._contract)),

  _heading: $ => choice($._signature, $._named_heading),

  _signature: $ => seq(
    field('name', $.identifier),
    optional($.type_parameters),
    $._typed,
    field('repeated_name', $.identifier),
    repeat1($.parameters),
  ),

  _named_heading: $ => seq(
    field('name', $.identifier),
    optional($.type_parameters),
    $.typed_parameters,
    optional($.results),
  ),

  type_parameters: $ => seq('[', list($.type_variable), ']'),

  parameters: $ => parenthesized(optional($._patterns)),

  typed_parameters: $ => parenthesized(optional(list($.type_bind))),

  results: $ => prec.right(list($.result)),

  result: $ => seq(field('name', $.identifier), $._typed),

  not_yet_specified: () => seq('is', 'not', 'yet', 'specified'),

  subclass_responsibility: () => seq('is', 'subclass', 'responsibility'),

  _contract: $ => choice(seq($.externals, optional($._conditions)), $._conditions),

  _conditions: $ => choice(
    seq($.precondition, optional($.postcondition), optional($.error_cases)),
    seq($.postcondition, optional($.error_cases)),
    $.error_cases,
  ),

  precondition: $ => seq('pre', $._expression),

  postcondition: $ => seq('post', $._expression),

  measure: $ => seq('measure', choice($._expression, $.not_yet_specified)),

  externals: $ => seq('ext', repeat1($.external)),

  external: $ => seq(field('mode', choice('rd', 'wr')), list(field('name', $.name)), optional($._typed)),

  error_cases: $ => seq('errs', repeat1($.error_case)),

  error_case: $ => seq(
    field('name', $.identifier),
    ':',
    field('condition', $._expression),
    '->',
    field('outcome', $._expression),
  ),

  declaration: $ => seq(
    field('name', $.identifier),
    $._typed,
    optional(seq(':=', field('value', $._expression))),
  ),

  instance_invariant: $ => seq('inv', $._expression),

  permission: $ => seq('per', field('operation', $.name), '=>', field('condition', $._expression)),

  mutex: $ => seq('mutex', parenthesized(choice('all', list($.name)))),

  timed_thread: $ => seq(
    field('kind', choice('periodic', 'sporadic')),
    field('arguments', $.arguments),
    parenthesized(field('operation', $.name)),
  ),
};
