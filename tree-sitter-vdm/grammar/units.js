/** @file Modules with their interfaces, and classes. */

import { list, terminated } from './shapes.js';

/**
 * The four kinds of section in an import or an export.
 * @param {RuleOrLiteral} items
 */
const interfaceSection = items => prec.right(seq(
  field('section', choice('types', 'values', 'functions', 'operations')),
  optional(items),
));

/** @type {import('./shapes.js').Rules} */
export default {
  module: $ => seq(
    field('kind', choice('module', 'dlmodule')),
    field('name', $.identifier),
    repeat(choice($.imports, $.exports)),
    optional(choice(seq('definitions', repeat($._module_section)), $.uselib)),
    $._unit_end,
  ),

  class: $ => seq(
    field('kind', choice('class', 'system')),
    field('name', $.identifier),
    optional($.superclasses),
    repeat($._class_section),
    $._unit_end,
  ),

  _unit_end: $ => seq('end', field('end_name', $.identifier)),

  superclasses: $ => seq('is', 'subclass', 'of', list($.identifier)),

  uselib: $ => seq('uselib', optional($.string)),

  imports: $ => seq('imports', list($.import)),

  import: $ => seq(
    'from',
    field('module', $.identifier),
    choice('all', repeat1(alias($.import_section, $.interface_section))),
  ),

  import_section: $ => interfaceSection(terminated($.import_item)),

  import_item: $ => seq(
    choice(
      seq(field('name', $.name), optional($.type_parameters), optional($._typed)),
      $.type_definition,
    ),
    optional(seq('renamed', field('renamed', $.name))),
  ),

  exports: $ => seq('exports', choice('all', repeat1(alias($.export_section, $.interface_section)))),

  export_section: $ => interfaceSection(repeat1(seq($.export_item, optional(';')))),

  export_item: $ => seq(
    optional('struct'),
    list(field('name', $.name)),
    optional($.type_parameters),
    optional($._typed),
  ),
};
