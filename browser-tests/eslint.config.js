// Run from the top of the checkout: it covers the scripts of the host's pages too.

import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  { files: ["**/src/report/*.js"], languageOptions: { sourceType: "script" } },
  { files: ["browser-tests/**"], languageOptions: { globals: globals.node } },
];
