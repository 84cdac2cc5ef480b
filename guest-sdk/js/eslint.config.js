// For the SDK and every federate written with it. `cargo xtask lint` runs a copy that stands beside the tools.

import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default [
  { ignores: ['**/dist/', '**/generated/', '**/.wasmrti/', '**/fom.ts'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: globals.worker } },
  { files: ['**/tests/*.js', '**/build.js'], languageOptions: { globals: globals.node } },
];
