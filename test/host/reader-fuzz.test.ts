// Seeded damage to every format. A crash is any error but a StrikewaveError, and a hang runs into the test's timeout.
// STRIKEWAVE_FUZZ=seed,factor tries other seeds, and more runs.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readBook } from "../../src/books/read-book.js";
import { readChain } from "../../src/chains/read-chain.js";
import { StrikewaveError } from "../../src/validation/errors.js";
import { csvOf, jsonLinesOf, TABLE, TRADES, withSheetXml, workbookOf } from "../support/book-files.js";
import { DATE, IN_CENTS, lines, PLAIN, pairsOf } from "../support/chain-files.js";

const [SEED, FACTOR] = (process.env.STRIKEWAVE_FUZZ ?? "1,1").split(",").map(Number);
const PIECES = [
  ..."0,;.\t\"'-e%\n\r[]{}<>/:=# \0\ufeff",
  ...["1e999", "NaN", "null", "__proto__", "constructor", "sep=;", "strike", "expiry", "31/02/2027", "6M", "1,234"],
  ...["9".repeat(400), "[".repeat(5000), '"'.repeat(999), ",".repeat(5000), " ".repeat(20_000), "\n".repeat(2000)],
];
const piece = fc.oneof(fc.constantFrom(...PIECES), fc.string({ unit: "binary", maxLength: 2 }));
const place = fc.noBias(fc.nat());
/** Each replaces a few characters by a piece. */
const edits = fc.array(fc.tuple(place, fc.nat(8), piece), { minLength: 1, maxLength: 6 });
const flips = fc.array(fc.tuple(place, fc.nat(255)), { maxLength: 4 });
const cut = fc.option(place, { freq: 2, nil: undefined });

function edited(text, changes) {
  return changes.reduce((sum, [at, length, added]) => {
    const start = at % (sum.length + 1);
    return sum.slice(0, start) + added + sum.slice(start + length);
  }, text);
}

function flipped(source, changes, end) {
  const bytes = Uint8Array.from(source);
  for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
  return bytes.subarray(0, end && end % (3 * bytes.length));
}

const damagedText = (texts) =>
  fc
    .tuple(fc.constantFrom(...texts), edits, fc.constantFrom("utf8", "utf8", "utf16le"), flips, cut)
    .map(([text, changes, encoding, ...damage]) => flipped(Buffer.from(edited(text, changes), encoding), ...damage));

const damagedWorkbook = (workbook) =>
  fc.oneof(
    edits.map((changes) => withSheetXml(workbook, (xml) => edited(xml, changes))),
    fc.tuple(flips, cut).map((damage) => flipped(workbook, ...damage)),
  );

/** Some files must be read and some refused, or the damage is too light or too heavy to test much. */
async function fuzz(files, read, expectSound, runs) {
  const outcomes = new Set();
  const property = fc.asyncProperty(files, async (bytes) => {
    const outcome = await read(bytes).catch((error) => error);
    outcomes.add(outcome instanceof Error ? "refused" : "read");
    if (outcome instanceof StrikewaveError) return;
    if (outcome instanceof Error) throw outcome;
    expectSound(outcome);
  });
  await fc.assert(property, { seed: SEED, numRuns: runs * FACTOR, endOnFailure: true });
  expect(outcomes).toEqual(new Set(["read", "refused"]));
}

const isAmount = (amount) => amount > 0 && amount < Infinity;

describe("a damaged book gives sound trades, errors or a refusal", () => {
  const read = (bytes) => readBook(bytes, { date: "2027-01-15" });
  function expectSound(book) {
    const { trades, rows } = JSON.parse(JSON.stringify(book));
    expect(rows).toHaveLength(trades.length);
    const unsound = trades.filter((trade, at) => !rows[at].error && !isAmount(trade.market.spot));
    expect(unsound).toEqual([]);
    for (const { row, error } of rows)
      if (row && error) expect(error.message).toMatch(new RegExp(`^(Row|Line) ${row}\\b`));
  }
  const dated = lines(
    "Desk",
    "ID;Model;Sigma %;Spot;Rate;Contract;Right;Strike;Expiry;Dividends;Qty",
    'a;BS;22,5;1.250,5;3%;American;P;1.200;19.03.2027;"[{""date"": ""2027-02-01"", ""amount"": 2}]";5',
    "b;BS;21;1.250,5;3%;European;C;1.300;17.12.2027;;-5",
  );

  test("in text", () =>
    fuzz(damagedText([csvOf(), dated, jsonLinesOf(TRADES), JSON.stringify(TRADES)]), read, expectSound, 1000));

  test("in a workbook", async () => fuzz(damagedWorkbook(await workbookOf({ TABLE })), read, expectSound, 200));
});

describe("a damaged chain gives sound quotes or a refusal", () => {
  function expectSound({ spot, quotes }) {
    const amounts = [spot, ...quotes.flatMap((quote) => [quote.strike, quote.maturity, quote.forward, quote.discount])];
    expect(amounts.filter((amount) => !isAmount(amount))).toEqual([]);
  }
  const sideBySide = pairsOf(["Spot: 1250", `As of ${DATE}`, "Calls,Bid,Ask,Puts,Bid,Ask"], (...pair) =>
    pair.map((o) => `${o.occ},"${o.bid.toFixed(2)}",${o.ask.toFixed(2)}`).join(),
  );
  const matrix = "Spot;100\nTenor;90%;ATM;110%\n1M;22,5;20;19\n1Y;23;21,5;20\n";

  test("in text", async () => {
    const stored = JSON.stringify(await readChain(matrix));
    await fuzz(damagedText([IN_CENTS, sideBySide, matrix, stored]), readChain, expectSound, 600);
  });

  test("in a workbook", async () => {
    const rows = PLAIN.split("\n", 15).map((line) => line.split(",").map((cell) => Number(cell) || cell));
    await fuzz(damagedWorkbook(await workbookOf({ rows })), readChain, expectSound, 200);
  });
});
