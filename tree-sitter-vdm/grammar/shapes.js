/** @file Shapes that many rules share. */

/** @typedef {Record<string, ($: GrammarSymbols<string>) => RuleOrLiteral>} Rules */

/**
 * One or more of `rule`, with `separator` between them.
 * @param {RuleOrLiteral} rule
 * @param {string} separator
 */
export const list = (rule, separator = ',') => seq(rule, repeat(seq(separator, rule)));

/**
 * One or more of `rule`, with `;` between them and perhaps after the last.
 * @param {RuleOrLiteral} rule
 */
export const terminated = rule => seq(list(rule, ';'), optional(';'));

/** @param {RuleOrLiteral[]} rules */
export const parenthesized = (...rules) => seq('(', ...rules, ')');

/**
 * The `in` of `in set` and `in seq`, which the scanner tells from that of `let … in`.
 * @param {GrammarSymbols<string>} $
 */
export const membershipIn = $ => alias($._membership_in, 'in');

/**
 * The `let` and `def` forms, around an expression, a statement or a trace.
 * @param {GrammarSymbols<string>} $
 * @param {RuleOrLiteral} body
 */
export const scoped = ($, body) =>
  prec.right(seq(choice($.let_clause, $.let_be_clause, $.def_clause), 'in', field('body', body)));

/**
 * `cases`, around the alternatives of an expression or a statement.
 * @param {GrammarSymbols<string>} $
 * @param {RuleOrLiteral} alternative
 */
export const cases = ($, alternative) =>
  seq('cases', field('subject', $._expression), ':', list(alternative), 'end');

/**
 * @param {GrammarSymbols<string>} $
 * @param {RuleOrLiteral} body
 */
export const caseAlternative = ($, body) =>
  seq(choice($._patterns, 'others'), '->', field('body', body));
