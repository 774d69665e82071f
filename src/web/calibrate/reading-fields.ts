// What a chain's file may leave unsaid. The reader's messages name these by their flags.

import { CHOICES, type ChainOptions } from "../../chains/options.js";
import { typed } from "../format.js";
import { choicesOf, type FieldSpec } from "../parts/field.js";

type Name = Exclude<keyof ChainOptions, "name" | "market">;
export type ReadingTexts = Partial<Record<Name, string>>;

const among = (names: readonly string[]): Omit<FieldSpec, "label"> => ({
  choices: { "": "from the file", ...choicesOf(names) },
});

const SPECS: Record<Name, Omit<FieldSpec, "label"> & { isNumber?: true }> = {
  spot: { isNumber: true },
  date: { placeholder: "YYYY-MM-DD" },
  expiry: { placeholder: "YYYY-MM-DD" },
  rate: { placeholder: "from parity", isNumber: true },
  dividendYield: { placeholder: "from parity", isNumber: true },
  underlying: {},
  exercise: among(CHOICES.exercise),
  dateOrder: among(CHOICES.dateOrder),
  decimal: among(CHOICES.decimal),
  sheet: {},
  volUnit: among(CHOICES.volUnit),
  timeUnit: among(CHOICES.timeUnit),
  strikeUnit: among(CHOICES.strikeUnit),
};

export const READING_FIELDS: (FieldSpec & { name: Name })[] = (Object.keys(SPECS) as Name[]).map((name) => ({
  ...SPECS[name],
  name,
  label: `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`,
}));

export function readingOf(texts: ReadingTexts): ChainOptions {
  const given = Object.entries(texts).filter(([, text]) => text.trim() !== "");
  return Object.fromEntries(
    given.map(([name, text]) => [name, SPECS[name as Name].isNumber ? typed(text) : text.trim()]),
  );
}

/** The first field that a message names. */
export function fieldNamedIn(message: string): Name | undefined {
  const mentions = message.match(/--[a-z-]+|\b(options|market)\.\w+/g) ?? [];
  const fields = mentions.map((word) =>
    READING_FIELDS.find(({ name, label }) => label === word || word.endsWith(`.${name}`)),
  );
  return fields.find(Boolean)?.name;
}
