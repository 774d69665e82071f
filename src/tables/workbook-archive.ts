// Looks into a workbook's archive before its cells are read, since a small one can unpack to any size.

import { unzipSync, type ZipOptions, zipSync } from "fflate";
import { StrikewaveError } from "../validation/errors.js";
import { LARGEST_TABLE, tooLarge } from "./limits.js";
import { fileFault } from "./row.js";

/** The reader fills in every empty cell above and to the left of the last one. */
const MOST_CELLS = 2 ** 25;
const STORED: ZipOptions = { level: 0 };
const PART = /\.xml(\.rels)?$/;
/** A tag with any namespace, and then, if it is well formed, its attributes and its end. */
const ROW_OR_CELL =
  /<(?:[^\s<>]*:)?(row|c)(?=[\s/>])(?:((?:\s+[\w:.-]+\s*=\s*(?:"[^"<]*"|'[^'<]*')){0,64})\s*(\/?>))?/g;
/** The letters and digits of an address, and whatever else it has. */
const ADDRESS = /[\s:]r\s*=\s*["']([A-Z]*)(\d*)([^"']*)/g;
const ERROR_TYPE = /(<(?:\w{1,9}:)?c\s[^<>]*?\bt=["'])e(?=["'])/g;
/** A formula that a program wrote, and that no spreadsheet has computed since. */
const UNCOMPUTED = /<c(\s[^<>]*[^<>/])><f\b[^<>]*>(?:[^<>]*<\/f>)?(?:<v ?\/>|<v><\/v>)?<\/c>/g;

export function unreadable(): StrikewaveError {
  return fileFault("it is a zip archive but no readable xlsx workbook. Unpack it, or download it again if cut off.");
}

/** The archive's directory gives each part's size, and no part is unpacked past it. */
function unpack(bytes: Uint8Array): Record<string, Uint8Array> {
  let total = 0;
  try {
    unzipSync(bytes, {
      filter: ({ name, size, originalSize }) => {
        if (PART.test(name)) total += Math.max(size, originalSize);
        return false;
      },
    });
    if (total <= LARGEST_TABLE) return unzipSync(bytes, { filter: ({ name }) => PART.test(name) });
  } catch {
    throw unreadable();
  }
  throw tooLarge(LARGEST_TABLE, "unpacked, it is");
}

/** Rows times columns, up to the last cell that is more than a style. The reader would make any size of a damaged address. */
function extentOf(sheet: string): number {
  let [lastRow, rows, columns] = [0, 0, 0];
  for (const [, tag, attributes, end] of sheet.matchAll(ROW_OR_CELL)) {
    if (end === undefined) throw unreadable();
    for (const [, letters, digits, rest] of attributes.matchAll(ADDRESS)) {
      if (rest !== "") throw unreadable();
      lastRow = Math.max(lastRow, Number(digits));
      if (tag === "row" || end === "/>") continue;
      let column = 0;
      for (const letter of letters) column = 26 * column + letter.charCodeAt(0) - "@".charCodeAt(0);
      [rows, columns] = [lastRow, Math.max(columns, column)];
    }
  }
  return lastRow + rows * columns;
}

/** The reader takes #N/A and a formula with no value for empty cells, so that a failed lookup would count as 0. */
function withErrorsAsText(sheet: string): string {
  return sheet
    .replace(ERROR_TYPE, "$1str")
    .replace(UNCOMPUTED, (cell, attributes: string) =>
      /\bt="str"/.test(attributes) ? cell : `<c${attributes.replace(/\st="\w*"/, "")} t="str"><v>#UNCOMPUTED!</v></c>`,
    );
}

/** The same workbook, within the limits and with its errors as text. */
export function checkedArchive(bytes: Uint8Array): ArrayBuffer {
  const parts = unpack(bytes);
  let cells = 0;
  for (const [name, part] of Object.entries(parts)) {
    const xml = new TextDecoder().decode(part);
    if (!xml.includes("sheetData")) continue;
    if (!xml.trimEnd().endsWith(">")) throw unreadable();
    cells += extentOf(xml);
    if (!(cells <= MOST_CELLS)) {
      const fault = `its sheets span over ${MOST_CELLS} cells, the limit for a workbook.`;
      throw new StrikewaveError("limit", `${fault} Delete stray cells far from the table, or save it as CSV.`);
    }
    const mended = withErrorsAsText(xml);
    if (mended !== xml) parts[name] = new TextEncoder().encode(mended);
  }
  return zipSync(parts, STORED).buffer as ArrayBuffer;
}
