import type { Moment } from "../../tables/calendar.js";
import { isFilled } from "../../tables/row.js";
import type { Reading } from "../entry.js";
import { nearEnds } from "../layouts/notes.js";

/** A date outside the rows of options. */
export interface StatedDate extends Moment {
  place: "title or footer" | "name";
  /** What the words before it call it. */
  label?: "expiry" | "quote";
}

const EXPIRY_LABEL = /(exp[a-z]*|maturity|verfall)[^a-z\d]{0,4}(date|on)?[^a-z\d]{0,4}([a-z]{3,9},? )?$/;
const QUOTE_LABEL = /(as[ _-]?of|\bon|date|quotes?|updated|stand)[^a-z\d]{0,4}([a-z]{3,9},? )?$/;

function labelOf(before: string): StatedDate["label"] {
  if (EXPIRY_LABEL.test(before)) return "expiry";
  return QUOTE_LABEL.test(before) ? "quote" : undefined;
}

/** The dates in a file's titles and footers, and in its name without its folders. */
export function statedDates(notes: readonly string[][], { dates, options }: Reading): StatedDate[] {
  const datesIn = (text: string, place: StatedDate["place"]): StatedDate[] =>
    dates.findAll(text).map(({ day, before }) => ({ day, place, label: labelOf(before) }));
  return [
    ...nearEnds(notes).flatMap((cells) => datesIn(cells.filter(isFilled).join(" "), "title or footer")),
    ...datesIn(options.name?.split(/[\\/]/).at(-1) ?? "", "name"),
  ];
}
