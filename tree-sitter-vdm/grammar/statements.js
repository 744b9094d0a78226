/** @file Statements. */

import { caseAlternative, cases, list, membershipIn, parenthesized, scoped, terminated } from './shapes.js';

/**
 * @param {GrammarSymbols<string>} $
 * @param {RuleOrLiteral[]} head
 */
const loop = ($, ...head) => seq(...head, 'do', field('body', $._statement));

/** @type {import('./shapes.js').Rules} */
export default {
  _statement: $ => choice(
    $.skip_statement,
    $.error_statement,
    $.block_statement,
    $.let_statement,
    $.assign_statement,
    $.atomic_statement,
    $.if_statement,
    $.cases_statement,
    $.while_loop,
    $.index_loop,
    $.set_loop,
    $.sequence_loop,
    $.nondeterministic_statement,
    $.call_statement,
    $.return_statement,
    $.exit_statement,
    $.always_statement,
    $.trap_statement,
    $.tixe_statement,
    $.specification_statement,
    $.thread_statement,
    $.timed_statement,
  ),

  skip_statement: () => 'skip',

  error_statement: () => 'error',

  block_statement: $ => parenthesized(repeat($.dcl_clause), terminated($._statement)),

  dcl_clause: $ => seq('dcl', list($.declaration), ';'),

  let_statement: $ => scoped($, $._statement),

  assign_statement: $ => seq(field('target', $._designator), ':=', field('value', $._expression)),

  atomic_statement: $ => seq('atomic', parenthesized(terminated($.assign_statement))),

  call_statement: $ => alias($.designator_apply, $.apply_expression),

  // The expressions that a statement may start with.
  _designator: $ => choice(
    $.name,
    $.self,
    $.new_expression,
    alias($.designator_field, $.field_expression),
    alias($.designator_apply, $.apply_expression),
  ),

  designator_field: $ => seq(field('operand', $._designator), '.', field('field', $.name)),

  designator_apply: $ => seq(field('operand', $._designator), field('arguments', $.arguments)),

  if_statement: $ => seq('if', $._statement_branches),

  _statement_branches: $ => prec.right(seq(
    field('condition', $._expression),
    'then',
    field('consequence', $._statement),
    optional(choice(
      seq('else', field('alternative', $._statement)),
      field('alternative', $.elseif_statement),
    )),
  )),

  elseif_statement: $ => seq('elseif', $._statement_branches),

  cases_statement: $ => cases($, alias($.statement_alternative, $.alternative)),

  statement_alternative: $ => caseAlternative($, $._statement),

  while_loop: $ => loop($, 'while', field('condition', $._expression)),

  index_loop: $ => loop(
    $,
    'for',
    field('variable', $.identifier),
    '=',
    field('from', $._expression),
    'to',
    field('to', $._expression),
    optional(seq('by', field('step', $._expression))),
  ),

  set_loop: $ => loop(
    $,
    'for',
    'all',
    field('pattern', $._pattern),
    membershipIn($),
    'set',
    field('collection', $._expression),
  ),

  sequence_loop: $ => loop($, 'for', field('bind', $.pattern_bind), 'in', field('collection', $._expression)),

  nondeterministic_statement: $ => seq('||', parenthesized(list($._statement))),

  return_statement: $ => seq('return', optional($._expression)),

  exit_statement: $ => seq('exit', optional($._expression)),

  always_statement: $ => seq('always', field('cleanup', $._statement), 'in', field('body', $._statement)),

  trap_statement: $ => seq(
    'trap',
    field('bind', $.pattern_bind),
    'with',
    field('handler', $._statement),
    'in',
    field('body', $._statement),
  ),

  tixe_statement: $ => seq('tixe', '{', list($.tixe_handler), '}', 'in', field('body', $._statement)),

  tixe_handler: $ => seq(field('bind', $.pattern_bind), '|->', field('handler', $._statement)),

  specification_statement: $ => seq('[', $._contract, ']'),

  thread_statement: $ => seq(
    field('command', choice('start', 'startlist', 'stop', 'stoplist')),
    parenthesized(field('operand', $._expression)),
  ),

  timed_statement: $ => seq(
    field('unit', choice('duration', 'cycles')),
    parenthesized(field('amount', $._expression)),
    field('body', $._statement),
  ),
};
