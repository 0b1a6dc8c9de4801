import type { Diagnostics, Place } from "../../model/diagnostics.ts";

/** Input that cannot change the answer. Each name gets one note, at its first appearance. */
export class Skipped {
  readonly #diagnostics: Diagnostics;
  readonly #seen = new Set<string>();

  constructor(diagnostics: Diagnostics) {
    this.#diagnostics = diagnostics;
  }

  note(name: string, place: Place, message = `${name} does not change the answer, and is skipped.`): void {
    if (this.#seen.has(name)) return;
    this.#seen.add(name);
    this.#diagnostics.note(message, place);
  }
}

export const words = (text: string): string[] => text.trim().split(/\s+/);
