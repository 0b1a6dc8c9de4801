import { writeFileSync } from "node:fs";
import { REFERENCES } from "./references.ts";

for (const [file, text] of Object.entries(REFERENCES)) writeFileSync(file, text);
