import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import type { SequenceLibrary } from "../sequence/parser.ts";
import type { SequenceText } from "../sequence/statements.ts";
import { resourcePath } from "./installation.ts";

function textsIn(...folder: string[]): SequenceText[] {
  const names = readdirSync(resourcePath(...folder)).filter((name) => name.endsWith(".seq"));
  return names.map((name) => resourcePath(...folder, name)).map((file) => ({ file, text: readFileSync(file, "utf8") }));
}

export function shippedSequences(): SequenceLibrary {
  return {
    sequences: new Map(textsIn("sequences").map((source) => [basename(source.file, ".seq"), source])),
    subsequences: textsIn("sequences", "subsequences"),
  };
}
