/** @file Patterns, binds and local definitions. */

import { list, membershipIn, parenthesized, terminated } from './shapes.js';

/**
 * @param {GrammarSymbols<string>} $
 */
const membership = $ => seq(
  membershipIn($),
  field('kind', choice('set', 'seq')),
  field('collection', $._expression),
);

/** @type {import('./shapes.js').Rules} */
export default {
  _pattern: $ => choice(
    $.identifier,
    $.ignore_pattern,
    $._literal,
    $.value_pattern,
    $.tuple_pattern,
    $.record_pattern,
    $.object_pattern,
    $.set_pattern,
    $.sequence_pattern,
    $.map_pattern,
    $.binary_pattern,
  ),

  _patterns: $ => list(field('pattern', $._pattern)),

  ignore_pattern: () => '-',

  value_pattern: $ => parenthesized($._expression),

  tuple_pattern: $ => seq('mk_', parenthesized($._patterns)),

  record_pattern: $ => seq(
    alias($._mk_prefix, 'mk_'),
    field('name', $.name),
    parenthesized(optional($._patterns)),
  ),

  object_pattern: $ => seq(
    alias($._obj_prefix, 'obj_'),
    field('name', $.name),
    parenthesized(optional(list($.maplet_pattern))),
  ),

  set_pattern: $ => seq('{', optional($._patterns), '}'),

  sequence_pattern: $ => seq('[', optional($._patterns), ']'),

  map_pattern: $ => seq('{', choice('|->', list($.maplet_pattern)), '}'),

  maplet_pattern: $ => seq(field('key', $._pattern), '|->', field('value', $._pattern)),

  binary_pattern: $ => prec.left(seq(
    field('left', $._pattern),
    field('operator', choice('union', 'munion', '^')),
    field('right', $._pattern),
  )),

  _bind: $ => choice($.collection_bind, $.type_bind),

  _binds: $ => list(field('bind', $._bind)),

  collection_bind: $ => seq(list(field('pattern', $._pattern)), membership($)),

  type_bind: $ => seq(list(field('pattern', $._pattern)), $._typed),

  pattern_bind: $ => seq(field('pattern', $._pattern), optional(choice(membership($), $._typed))),

  let_clause: $ => seq('let', list(choice($.value_definition, $.function_definition))),

  let_be_clause: $ => seq(
    'let',
    field('bind', $._bind),
    optional(seq('be', 'st', field('condition', $._expression))),
  ),

  // In `def x in set s = e`, the bind's collection is the whole of `s = e`.
  def_clause: $ => seq('def', terminated(choice($.value_definition, $.collection_bind))),
};
