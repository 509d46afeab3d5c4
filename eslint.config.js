import { readFileSync } from "node:fs";
import js from "@eslint/js";
import globals from "globals";

const exempt = readFileSync(new URL(".prettierignore", import.meta.url), "utf8")
  .split(/\r?\n/)
  .filter((line) => line.startsWith("qswitch_edu/"));

// tsc reads the exempt files too, for their types, but reports only on a file that asks it to.
const asksForTypeChecks = {
  create: (context) => ({
    Program(node) {
      if (context.sourceCode.text.startsWith("// @ts-check")) return;
      context.report({ node, message: "Start the file with // @ts-check, so that tsc checks it." });
    },
  }),
};

export default [
  { ignores: ["*", "!qswitch_edu", ...exempt] },
  {
    files: ["qswitch_edu/**/*.js"],
    languageOptions: { globals: globals.browser },
    plugins: { course: { rules: { "type-checked": asksForTypeChecks } } },
    rules: {
      ...js.configs.recommended.rules,
      "course/type-checked": "error",
      eqeqeq: "error",
      "no-shadow": "error",
      "prefer-const": "error",
    },
  },
];
