/** @file Types. */

import { parenthesized } from './shapes.js';

const PRECEDENCE = { operation: 1, function: 2, union: 3, product: 4, prefix: 5 };

/**
 * @param {GrammarSymbols<string>} $
 * @param {RuleOrLiteral} operator
 */
const infix = ($, operator) =>
  seq(field('left', $._type), field('operator', operator), field('right', $._type));

/** @type {import('./shapes.js').Rules} */
export default {
  _typed: $ => seq(':', field('type', $._type)),

  _type: $ => choice(
    $.basic_type,
    $.quote,
    $.type_name,
    $.type_variable,
    $.any_type,
    $.unit_type,
    $.parenthesized_type,
    $.optional_type,
    $.collection_type,
    $.map_type,
    $.product_type,
    $.union_type,
    $.function_type,
    $.operation_type,
    $.composite_type,
  ),

  basic_type: () => choice('bool', 'nat', 'nat1', 'int', 'rat', 'real', 'char', 'token'),

  type_name: $ => seq($.name, optional('!')),

  type_variable: $ => seq('@', $.identifier),

  any_type: () => '?',

  unit_type: () => parenthesized(),

  parenthesized_type: $ => parenthesized($._type),

  optional_type: $ => seq('[', $._type, ']'),

  collection_type: $ => prec(PRECEDENCE.prefix, seq(
    field('kind', choice('set', 'set1', 'seq', 'seq1')),
    'of',
    field('element', $._type),
  )),

  map_type: $ => prec(PRECEDENCE.prefix, seq(
    field('kind', choice('map', 'inmap')),
    field('key', $._type),
    'to',
    field('value', $._type),
  )),

  product_type: $ => prec.left(PRECEDENCE.product, infix($, '*')),

  union_type: $ => prec.left(PRECEDENCE.union, infix($, '|')),

  function_type: $ => prec.right(PRECEDENCE.function, infix($, choice('->', '+>'))),

  operation_type: $ => prec.right(PRECEDENCE.operation, infix($, '==>')),

  composite_type: $ => seq('compose', field('name', $.identifier), 'of', repeat($.field), 'end'),

  field: $ => seq(
    optional(seq(field('name', $.identifier), choice(':', ':-'))),
    field('type', $._type),
  ),
};
