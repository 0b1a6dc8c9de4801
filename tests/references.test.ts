import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { REFERENCES } from "./support/references.ts";

test.each(Object.keys(REFERENCES))("%s is current; if not, run `npm run docs`", (file) => {
  expect(readFileSync(file, "utf8")).toBe(REFERENCES[file]);
});
