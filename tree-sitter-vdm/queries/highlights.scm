; Where several patterns match one node, the last wins.

(identifier) @variable

(name module: (identifier) @module)
(module name: (identifier) @module)
(module end_name: (identifier) @module)
(import module: (identifier) @module)

(class name: (identifier) @type)
(class end_name: (identifier) @type)
(superclasses (identifier) @type)
(type_definition name: (identifier) @type)
(state_definition name: (identifier) @type)
(composite_type name: (identifier) @type)
(type_name (name identifier: (identifier) @type))
(type_variable "@" @type (identifier) @type)
(record_pattern name: (name identifier: (identifier) @type))
(object_pattern name: (name identifier: (identifier) @type))
(new_expression class: (name identifier: (identifier) @type))
[(basic_type) (any_type)] @type.builtin

(field name: (identifier) @property)
(field_expression field: (name identifier: (identifier) @property))

(function_definition name: (identifier) @function)
(function_definition repeated_name: (identifier) @function)
(operation_definition name: (identifier) @function)
(operation_definition repeated_name: (identifier) @function)
(trace_definition name: (identifier) @function)
(call_statement (apply_expression operand: (name identifier: (identifier) @function)))

(parameters pattern: (identifier) @variable.parameter)
(typed_parameters (type_bind pattern: (identifier) @variable.parameter))

((identifier) @variable.builtin (#eq? @variable.builtin "RESULT"))
[(self) (threadid) (time)] @variable.builtin

(number) @number
[(string) (character)] @string
(quote) @constant
[(boolean) (nil) (undefined)] @constant.builtin
[(line_comment) (block_comment)] @comment
(directive) @keyword.directive

[
  "mk_" "obj_" "is_" "narrow_" "pre_" "mu" "isofclass" "isofbaseclass" "sameclass" "samebaseclass"
  "#act" "#active" "#fin" "#req" "#waiting"
] @function.builtin

[
  "all" "always" "async" "atomic" "be" "by" "cases" "class" "compose" "cycles" "dcl" "def"
  "definitions" "dlmodule" "do" "duration" "else" "elseif" "end" "eq" "errs" "exists" "exists1"
  "exit" "exports" "ext" "for" "forall" "from" "functions" "if" "imports" "in" "init" "inmap"
  "instance" "inv" "iota" "is" "lambda" "let" "map" "measure" "module" "mutex" "new" "of"
  "operations" "ord" "others" "per" "periodic" "post" "pre" "private" "protected" "public" "pure"
  "rd" "renamed" "responsibility" "return" "seq" "seq1" "set" "set1" "specified" "sporadic" "st"
  "start" "startlist" "state" "static" "stop" "stoplist" "struct" "subclass" "sync" "system" "then"
  "thread" "tixe" "to" "traces" "trap" "types" "uselib" "values" "variables" "while" "with" "wr"
  "yet" (skip_statement) (error_statement)
] @keyword

[
  "abs" "and" "card" "comp" "conc" "dinter" "div" "dom" "dunion" "elems" "floor" "hd" "inds"
  "inter" "inverse" "len" "merge" "mod" "munion" "not" "or" "power" "psubset" "rem" "reverse" "rng"
  "subset" "tl" "union"
] @keyword.operator

[
  "=" "<>" "<" "<=" ">" ">=" "=>" "<=>" "+" "-" "*" "/" "**" "\\" "^" "++" "<:" "<-:" ":>" ":->"
  "==" ":=" "->" "+>" "==>" "|->" "|" "||" "&" "~" "..."
] @operator

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ";" ":" "::" ":-" "." ".#" "`"] @punctuation.delimiter
