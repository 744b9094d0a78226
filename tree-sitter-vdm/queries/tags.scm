(module name: (identifier) @name) @definition.module
(class name: (identifier) @name) @definition.class
(type_definition name: (identifier) @name) @definition.type
(state_definition name: (identifier) @name) @definition.type
(values_section (value_definition pattern: (identifier) @name) @definition.constant)
(variables_section (declaration name: (identifier) @name) @definition.field)
(function_definition name: (identifier) @name) @definition.function
(operation_definition name: (identifier) @name) @definition.method

(import module: (identifier) @name) @reference.module
(superclasses (identifier) @name @reference.class)
(new_expression class: (name identifier: (identifier) @name)) @reference.class
(type_name (name identifier: (identifier) @name)) @reference.type
(apply_expression operand: (name identifier: (identifier) @name)) @reference.call
(apply_expression operand: (field_expression field: (name identifier: (identifier) @name))) @reference.call
