// One made-up book, which the tests write out in many ways.

import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { expect } from "vitest";
import writeWorkbook from "write-excel-file/universal";
import { readBook } from "../../src/books/read-book.js";
import { StrikewaveError } from "../../src/validation/errors.js";
import { lines } from "./chain-files.js";
import { HESTON } from "./trades.js";

export const HEADER = "id,model,sigma,spot,rate,contract,right,strike,maturity";
export const ROW = "a,black-scholes,0.2,100,0.03,european,call,105,0.5";
export const TRADE = {
  id: "a",
  model: { type: "black-scholes", sigma: 0.2 },
  market: { spot: 100, rate: 0.03 },
  contract: { type: "european", right: "call", strike: 105, maturity: 0.5 },
};

export const TRADES = [
  { ...TRADE, market: { spot: 1250.5, rate: 0.05, dividendYield: 0.015 }, quantity: -25 },
  { ...TRADE, id: "007", model: HESTON, contract: { type: "digital", right: "put", strike: 97.5, maturity: 1 } },
  {
    ...TRADE,
    id: "Zoë",
    market: { spot: 100, rate: { times: [0.5, 2], rates: [0.03, 0.04] } },
    contract: { type: "barrier", right: "put", knock: "out", lower: 80, dates: [0.2, 0.4], strike: 99, maturity: 0.4 },
  },
];

/** A header and a row for each trade, of values. */
export function tableOf(trades) {
  const records = trades.map(
    ({ model: { type: model, ...parameters }, market, contract: { type, ...terms }, ...own }) => {
      return { ...own, model, ...parameters, ...market, contract: type, ...terms };
    },
  );
  const names = [...new Set(records.flatMap(Object.keys))];
  const cellOf = (value) => (typeof value === "object" ? JSON.stringify(value) : value);
  return [names, ...records.map((record) => names.map((name) => cellOf(record[name])))];
}

export const TABLE = tableOf(TRADES);

/** `spell` may rewrite a cell, given its value and its column's name. */
export function csvOf(table = TABLE, separator = ",", spell = (value, _name) => value) {
  const quoted = (text) => (text.includes(separator) || text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text);
  const cellOf = (value, column, row) => (row === 0 || value === undefined ? value : spell(value, table[0][column]));
  return lines(
    table.map((cells, row) =>
      cells.map((value, column) => quoted(String(cellOf(value, column, row) ?? ""))).join(separator),
    ),
  );
}

export const jsonLinesOf = (trades) => lines(trades.map((trade) => JSON.stringify(trade)));

/** Takes a table for each sheet's name. */
export async function workbookOf(tables) {
  const cellOf = (value) => (value instanceof Date ? { value, format: "dd/mm/yyyy" } : (value ?? null));
  const sheets = Object.entries(tables).map(([sheet, rows]) => ({ sheet, data: rows.map((row) => row.map(cellOf)) }));
  return new Uint8Array(await (await writeWorkbook(sheets).toBlob()).arrayBuffer());
}

/** The workbook with its first sheet's XML rewritten. */
export function withSheetXml(workbook, edit) {
  const [parts, name] = [unzipSync(workbook), "xl/worksheets/sheet1.xml"];
  return zipSync({ ...parts, [name]: strToU8(edit(strFromU8(parts[name]))) }, { level: 1 });
}

export const codesIn = ({ warnings = [] }) => warnings.map(({ code }) => code);

/** The one line with which the whole file is refused. */
export async function bookRefusal(source, options = {}, code = "invalid") {
  const error = await readBook(source, { name: "book.csv", ...options }).catch((error) => error);
  expect(error).toBeInstanceOf(StrikewaveError);
  expect(error.code).toBe(code);
  expect(error.message).not.toContain("\n");
  return error.message;
}
