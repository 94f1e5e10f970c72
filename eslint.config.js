import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { importRules } from './scripts/lint/imports.mjs';

export default defineConfig(
  { ignores: ['dist', '.cache', 'results', 'demo', 'work'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: {
      // Index access is checked by the compiler; `!` marks an index that the code has bounded.
      '@typescript-eslint/no-non-null-assertion': 'off',
      eqeqeq: 'error',
    },
  },
  {
    files: ['{steps,scripts,containers,bench}/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['test/**/*.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: `:matches(Program, CallExpression[callee.name='describe'] > * > BlockStatement) > VariableDeclaration > VariableDeclarator > CallExpression[callee.name='seededRandom']`,
          message: 'Tests that share a random stream depend on their order. Seed one in each test.',
        },
      ],
    },
  },
  {
    files: ['steps/**/*.ts'],
    plugins: { imports: { rules: importRules } },
    rules: { 'imports/one-way': 'error', 'imports/no-circle': 'error' },
  },
);
