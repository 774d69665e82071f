import { isFilled, type Table } from "./row.js";

const SECOND = 1000;

function textOf(value: unknown): string {
  if (value instanceof Date) {
    // A serial number holds a time only to about a millisecond.
    const rounded = new Date(Math.round(value.getTime() / SECOND) * SECOND);
    return Number.isNaN(rounded.getTime()) ? "" : rounded.toISOString().replace(/(T00:00:00)?\.000Z$/, "");
  }
  const text = String(value ?? "").trim();
  // With three decimals, the point could be taken for a thousands mark.
  return typeof value === "number" && /^-?[1-9]\d{0,2}\.\d{3}$/.test(text) ? `${text}0` : text;
}

export async function readWorkbook(bytes: Uint8Array): Promise<Table[]> {
  const { default: readSheets } = await import("read-excel-file/universal");
  const { checkedArchive, unreadable } = await import("./workbook-archive.js");
  const sheets = await readSheets(checkedArchive(bytes)).catch(() => {
    throw unreadable();
  });
  return sheets.map(({ sheet, data }) => ({
    sheet,
    rows: data
      .map((values, index) => ({ line: index + 1, cells: Array.from(values, textOf) }))
      .filter(({ cells }) => cells.some(isFilled)),
  }));
}
