/** @file Names, literals, comments and white space. */

/**
 * The words that every dialect and release reserves. Any other keyword, such as `time` or `state`,
 * is a name wherever the keyword cannot stand.
 */
export const RESERVED = `
  abs all always and atomic be bool by card cases char comp compose conc dcl def dinter div do dom
  dunion elems else elseif end error errs exists exists1 exit ext false floor for forall functions
  hd if in inds inmap int inter inv inverse iota is lambda len let map measure merge mod mu munion
  nat nat1 nil not of operations or others post power pre psubset rat rd real rem return reverse
  rng seq seq1 set skip st subset then tixe tl to token trap true types undefined union values
  while with wr
`.trim().split(/\s+/);

const BLANKS = String.raw`\u00a0\u1680\u2000-\u200b\u2028\u2029\u202f\u205f\u3000\ufeff`;
const CURLY_QUOTES = String.raw`\u2018\u2019\u201c\u201d`;

// Beyond Latin-1, nearly every character may be part of a name.
const LATIN = String.raw`a-zA-Z$\u00aa\u00b5\u00ba\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u00ff`;
const BEYOND_LATIN = String.raw`[^\x00-\u00ff${BLANKS}${CURLY_QUOTES}]`;
const NAME = `([${LATIN}]|${BEYOND_LATIN})([${LATIN}0-9_']|${BEYOND_LATIN})*`;

export const BLANK = new RustRegex(String.raw`[\t-\r \u0085${BLANKS}]`);

/** @type {import('./shapes.js').Rules} */
export default {
  name: $ => seq(
    optional(seq(field('module', $.identifier), '`')),
    field('identifier', $.identifier),
  ),

  _literal: $ => choice($.number, $.boolean, $.nil, $.character, $.string, $.quote),

  identifier: () => new RustRegex(NAME),

  number: () => /\d+(\.\d+)?([eE][+-]?\d+)?|0[xX][\da-fA-F]+/,

  boolean: () => choice('true', 'false'),

  nil: () => 'nil',

  character: () => /'([^\\\n]|\\.|\\c.|\\[xu]?[\da-fA-F]+)'/,

  string: () => /"([^"\\]|\\.)*"/,

  quote: () => new RustRegex(`<${NAME}>`),

  directive: () => /#(ifn?def[ \t]+\w+|else|endif)/,

  line_comment: () => /--[^\r\n]*/,

  block_comment: () => /\/\*[^*]*\*+([^/*][^*]*\*+)*\//,
};
