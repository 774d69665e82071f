import { splitDelimited } from "./delimited.js";
import { checkIsTable, isWorkbook } from "./file-kind.js";
import { LARGEST_TABLE, tooLarge } from "./limits.js";
import { fileFault, type Table } from "./row.js";
import { decodeText } from "./text.js";
import { readWorkbook } from "./workbook.js";

export type TableSource = string | Uint8Array | ArrayBuffer | Blob;

function readText(text: string): Table {
  checkIsTable(text);
  return splitDelimited(text);
}

async function readBytes(bytes: Uint8Array): Promise<Table[]> {
  return isWorkbook(bytes) ? readWorkbook(bytes) : [readText(decodeText(bytes))];
}

function sizeOf(source: TableSource): number {
  if (typeof source === "string") return source.length;
  return "byteLength" in source ? source.byteLength : source.size;
}

export async function bytesOf(source: Exclude<TableSource, string>): Promise<Uint8Array> {
  if (ArrayBuffer.isView(source)) return source;
  return new Uint8Array("arrayBuffer" in source ? await source.arrayBuffer() : source);
}

/** The one table of a text, or each sheet of a workbook that has rows. The format is told from the content. */
export async function readTables(source: TableSource): Promise<Table[]> {
  if (sizeOf(source) > LARGEST_TABLE) throw tooLarge(LARGEST_TABLE);
  const tables = typeof source === "string" ? [readText(source)] : await readBytes(await bytesOf(source));
  const filled = tables.filter(({ rows }) => rows.length > 0);
  if (filled.length === 0) throw fileFault("it is empty.");
  return filled;
}
