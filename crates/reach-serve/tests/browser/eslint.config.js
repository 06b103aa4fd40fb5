import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { files: ["tests/browser/*.js"], languageOptions: { globals: globals.node } },
  {
    files: ["page/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "A model's text must not become markup.",
        })),
      ],
    },
  },
  { rules: { eqeqeq: "error", "prefer-const": "error" } },
];
