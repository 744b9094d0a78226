import js from '@eslint/js';

const DSL = [
  'alias', 'choice', 'field', 'grammar', 'optional', 'prec', 'repeat', 'repeat1', 'RustRegex', 'seq',
];

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: Object.fromEntries(DSL.map(name => [name, 'readonly'])) },
    rules: { eqeqeq: 'error', 'no-shadow': 'error', 'no-var': 'error', 'prefer-const': 'error' },
  },
];
