/** @file Expressions, with the precedence and grouping of the language manual's appendix. */

import { caseAlternative, cases, list, membershipIn, parenthesized, scoped } from './shapes.js';

const PRECEDENCE = {
  equivalence: 1,
  implication: 2,
  or: 3,
  and: 4,
  not: 5,
  relation: 6,
  sum: 7,
  product: 8,
  inverse: 9,
  domainRestriction: 10,
  rangeRestriction: 11,
  prefix: 12,
  composition: 13,
  iteration: 14,
  // The manual puts the combinators above application, but every model reads `2 ** f(x)` this way.
  application: 15,
};

const PREFIX_OPERATORS = `
  + - abs floor card power dunion dinter hd tl len elems inds reverse conc dom rng merge
`.trim().split(/\s+/);

/**
 * What follows the element of a comprehension.
 * @param {GrammarSymbols<string>} $
 */
const comprehension = $ => seq('|', $._binds, optional(seq('&', field('filter', $._expression))));

/**
 * @param {GrammarSymbols<string>} $
 */
const range = $ => seq(field('from', $._expression), ',', '...', ',', field('to', $._expression));

/**
 * @param {GrammarSymbols<string>} $
 * @param {RuleOrLiteral[]} suffix
 */
const applicator = ($, ...suffix) =>
  prec(PRECEDENCE.application, seq(field('operand', $._expression), ...suffix));

/** @type {import('./shapes.js').Rules} */
export default {
  _expression: $ => choice(
    $._literal,
    $.name,
    alias($.keyword_as_name, $.name),
    $.old_name,
    $.undefined,
    $.self,
    $.threadid,
    $.time,
    $.parenthesized_expression,
    $.unary_expression,
    $.binary_expression,
    $.let_expression,
    $.if_expression,
    $.cases_expression,
    $.quantified_expression,
    $.lambda_expression,
    $.set_enumeration,
    $.set_range,
    $.set_comprehension,
    $.sequence_enumeration,
    $.sequence_comprehension,
    $.map_enumeration,
    $.map_comprehension,
    $.tuple_constructor,
    $.record_constructor,
    $.record_modifier,
    $.apply_expression,
    $.subsequence,
    $.field_expression,
    $.tuple_select,
    $.instantiation,
    $.is_expression,
    $.type_judgement,
    $.builtin_expression,
    $.new_expression,
  ),

  // Each of these is a common name in a dialect that does not reserve it.
  keyword_as_name: $ => field('identifier', alias(choice('new', 'state'), $.identifier)),

  old_name: $ => seq($.identifier, '~'),

  undefined: () => 'undefined',

  self: () => 'self',

  threadid: () => 'threadid',

  time: () => 'time',

  parenthesized_expression: $ => parenthesized($._expression),

  unary_expression: $ => {
    /** @type {[number, RuleOrLiteral][]} */
    const levels = [
      [PRECEDENCE.not, 'not'],
      [PRECEDENCE.inverse, 'inverse'],
      [PRECEDENCE.prefix, choice(...PREFIX_OPERATORS)],
    ];
    return choice(...levels.map(([level, operator]) =>
      prec(level, seq(field('operator', operator), field('operand', $._expression))),
    ));
  },

  binary_expression: $ => {
    const inSet = seq(optional('not'), membershipIn($), 'set');
    /** @type {[typeof prec.left | typeof prec.right, number, RuleOrLiteral][]} */
    const levels = [
      [prec.left, PRECEDENCE.equivalence, '<=>'],
      [prec.right, PRECEDENCE.implication, '=>'],
      [prec.left, PRECEDENCE.or, 'or'],
      [prec.left, PRECEDENCE.and, 'and'],
      [prec.right, PRECEDENCE.relation, choice('=', '<>', '<', '<=', '>', '>=', 'subset', 'psubset', inSet)],
      [prec.left, PRECEDENCE.sum, choice('+', '-', 'union', '\\', 'munion', '++', '^')],
      [prec.left, PRECEDENCE.product, choice('*', '/', 'rem', 'mod', 'div', 'inter')],
      [prec.right, PRECEDENCE.domainRestriction, choice('<:', '<-:')],
      [prec.left, PRECEDENCE.rangeRestriction, choice(':>', ':->')],
      [prec.right, PRECEDENCE.composition, 'comp'],
      [prec.right, PRECEDENCE.iteration, '**'],
    ];
    return choice(...levels.map(([grouping, level, operator]) => grouping(level, seq(
      field('left', $._expression),
      field('operator', operator),
      field('right', $._expression),
    ))));
  },

  let_expression: $ => scoped($, $._expression),

  if_expression: $ => seq('if', $._expression_branches),

  _expression_branches: $ => prec.right(seq(
    field('condition', $._expression),
    'then',
    field('consequence', $._expression),
    choice(
      seq('else', field('alternative', $._expression)),
      field('alternative', $.elseif_expression),
    ),
  )),

  elseif_expression: $ => seq('elseif', $._expression_branches),

  cases_expression: $ => cases($, alias($.expression_alternative, $.alternative)),

  expression_alternative: $ => caseAlternative($, $._expression),

  quantified_expression: $ => prec.right(seq(
    field('quantifier', choice('forall', 'exists', 'exists1', 'iota')),
    $._binds,
    '&',
    field('body', $._expression),
  )),

  lambda_expression: $ => prec.right(seq('lambda', $._binds, '&', field('body', $._expression))),

  set_enumeration: $ => seq('{', optional(list($._expression)), '}'),

  set_range: $ => seq('{', range($), '}'),

  set_comprehension: $ => seq('{', field('element', $._expression), comprehension($), '}'),

  sequence_enumeration: $ => seq('[', optional(list($._expression)), ']'),

  sequence_comprehension: $ => seq('[', field('element', $._expression), comprehension($), ']'),

  map_enumeration: $ => seq('{', choice('|->', list($.maplet)), '}'),

  map_comprehension: $ => seq('{', field('element', $.maplet), comprehension($), '}'),

  maplet: $ => seq(field('key', $._expression), '|->', field('value', $._expression)),

  tuple_constructor: $ => seq('mk_', field('arguments', $.arguments)),

  record_constructor: $ => seq(
    alias($._mk_prefix, 'mk_'),
    field('type', choice($.type_name, $.basic_type)),
    field('arguments', $.arguments),
  ),

  record_modifier: $ => seq('mu', parenthesized(field('operand', $._expression), ',', list($.maplet))),

  arguments: $ => parenthesized(optional(list($._expression))),

  apply_expression: $ => applicator($, field('arguments', $.arguments)),

  subsequence: $ => applicator($, parenthesized(range($))),

  field_expression: $ => applicator($, '.', field('field', $.name)),

  tuple_select: $ => applicator($, '.#', field('index', alias(/\d+/, $.number))),

  instantiation: $ => applicator($, '[', list(field('type', $._type)), ']'),

  is_expression: $ => seq(
    alias($._is_prefix, 'is_'),
    field('type', choice($.type_name, $.basic_type)),
    field('arguments', $.arguments),
  ),

  type_judgement: $ => seq(
    field('operator', choice('is_', 'narrow_')),
    parenthesized(field('operand', $._expression), ',', field('type', $._type)),
  ),

  builtin_expression: $ => seq(
    field('operator', choice(
      'pre_',
      'isofclass',
      'isofbaseclass',
      'sameclass',
      'samebaseclass',
      '#act',
      '#active',
      '#fin',
      '#req',
      '#waiting',
    )),
    field('arguments', $.arguments),
  ),

  new_expression: $ => seq('new', field('class', $.name), field('arguments', $.arguments)),
};
