/** @file Traces: regular expressions over operation calls. */

import { list, parenthesized, scoped, terminated } from './shapes.js';

/** @type {import('./shapes.js').Rules} */
export default {
  traces_section: $ => prec.right(seq('traces', repeat(seq($.trace_definition, optional(';'))))),

  trace_definition: $ => seq(
    list(field('name', $.identifier), '/'),
    ':',
    field('body', alias($.trace_steps, $.trace_sequence)),
  ),

  trace_steps: $ => list($._trace_step, ';'),

  _trace_step: $ => choice($._trace, $.trace_choice),

  trace_choice: $ => seq($._trace, '|', list($._trace, '|')),

  _trace: $ => choice($.trace_let, $.trace_repeat, $._trace_core),

  trace_let: $ => scoped($, $._trace),

  trace_repeat: $ => seq(
    field('body', $._trace_core),
    choice('*', '+', '?', seq('{', $.number, optional(seq(',', $.number)), '}')),
  ),

  _trace_core: $ => choice($.call_statement, $.trace_interleaving, $.trace_sequence),

  trace_interleaving: $ => seq('||', parenthesized(list($._trace))),

  trace_sequence: $ => parenthesized(terminated($._trace_step)),
};
