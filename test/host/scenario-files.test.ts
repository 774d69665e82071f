import { describe, expect, test } from "vitest";
import writeExcelFile from "write-excel-file/node";
import { listBook } from "../../src/books/json-book.js";
import { readingOf } from "../../src/books/options.js";
import { readScenarios } from "../../src/io/scenario-input.js";

const read = (contents, options = {}, warnings = [], name = "file") =>
  readScenarios({ name, bytes: Buffer.from(contents) }, options, warnings);
const SCENARIOS = [
  { id: "down", spotFactor: 0.9, volShift: 0.05, modelShift: { xi: 0.1 } },
  { id: "up", spotFactor: 1.1 },
];

describe("a file of scenarios", () => {
  test.each([
    JSON.stringify(SCENARIOS, null, 2),
    `\ufeff${SCENARIOS.map((scenario) => JSON.stringify(scenario)).join("\r\n\r\n")}`,
    "id,spotFactor,volShift,modelShift.xi\ndown,0.9,0.05,0.1\nup,1.1,,\n",
    'Ladder\n\nScenario;Spot factor;vol_shift;modelShift\ndown;0,9;0,05;"{""xi"": 0.1}"\nup;1,1;;\n',
    ",ID,SPOTFACTOR,VOLSHIFT,MODELSHIFT.XI\n0,down,90%,5%,0.1\n1,up,110%,,\n",
  ])("is read in the form %#", async (text) => {
    const warnings = [];
    expect([await read(text, {}, warnings), warnings]).toEqual([SCENARIOS, []]);
  });

  test("may be a workbook", async () => {
    const rows = [
      ["id", "spotFactor", "volShift", "modelShift.xi"],
      ["down", 0.9, 0.05, 0.1],
      ["up", 1.1, null, null],
    ];
    expect(await read(await writeExcelFile(rows).toBuffer())).toEqual(SCENARIOS);
  });

  test("loses remarks with a warning, and keeps a bad cell for its scenario to be refused by", async () => {
    const warnings = [];
    const scenarios = await read(
      "spotFactor,volShift,why\n+10%,n/a,rally\n0.9\nSource: the desk\nTotal,0,\n",
      {},
      warnings,
    );
    expect(scenarios).toEqual([{ spotFactor: "+10%", volShift: "n/a" }, { spotFactor: 0.9 }]);
    expect(warnings.map(({ message }) => message)).toEqual(
      [/Line 3 .* empty/, /Line 4 .* remark/, /Line 5 .* sum/, /"why" was ignored/].map((pattern) =>
        expect.stringMatching(pattern),
      ),
    );
  });

  test.each([
    ["spotFactor,volShft\n1,0.1\n", /"volShft" is no part of a scenario. Did you mean volShift\?/],
    ["spotFactor,xi\n1,0.1\n", /"xi" is no part of a scenario.*modelShift.xi/],
    ["spotFactor,volShift\n1,0,1\n", /column 3, which has no name/],
    ["spotFactor,spot_factor\n1,2\n", /comes twice/],
    ["spot,vol\n1,2\n", /no row names the columns/],
    ["spotFactor,modelShift\n1,xi\n", /modelShift on line 2 must be JSON/],
    ['{"spotFactor":1}\n\n{"spotFactor":}\n', /At line 3, column 15/],
  ])("is refused where a shift might be lost: %#", async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });

  test("that is named as JSON is told its fault as JSON", async () => {
    await expect(read("// ladder\n[]", {}, [], "ladder.json")).rejects.toThrow(/must be JSON.*line 1/);
  });
});

describe("a book's dates", () => {
  function withTimes(trades, date, dateOrder) {
    const [entries] = listBook(trades, readingOf({ date, dateOrder })).batches;
    const errors = entries.flatMap(({ error }, index) => (error ? [[index, error]] : []));
    return { trades: entries.map(({ trade }) => trade), errors: Object.fromEntries(errors) };
  }
  const paying = (...dividends) => ({ market: { spot: 100, dividends } });

  test("become days over 365", () => {
    const contract = { expiry: "2028-01-01", dates: ["15 March 2027", 0.5] };
    const item = { ...paying({ date: "2027-05-27", amount: 1 }, { time: 0.7, amount: 2 }), contract };
    expect(withTimes([item, null], "2027-01-01")).toEqual({
      trades: [
        { ...paying({ time: 0.4, amount: 1 }, { time: 0.7, amount: 2 }), contract: { maturity: 1, dates: [0.2, 0.5] } },
        null,
      ],
      errors: {},
    });
  });

  test.for([
    ["2027-01-15T16:00", "2027-01-15", "2026-12-29T16:30"],
    ["2027-01-15T16:00", "2027-01-15", "2026-12-29T10:00"],
    ["2027-01-15", "2027-01-15T09:30", "2026-12-29T08:00"],
  ])("keep an expiry of %s after a dividend of %s, and on its own day's date, from %s", ([expiry, date, today]) => {
    const item = { ...paying({ date, amount: 1 }), contract: { expiry, dates: ["2027-01-15"] } };
    const [{ market, contract }] = withTimes([item], today).trades;
    expect(contract.maturity * 365).toBeCloseTo(17, 0);
    expect(contract.dates).toEqual([contract.maturity]);
    expect(market.dividends[0].time).toBeLessThanOrEqual(contract.maturity);
  });

  test("keep a dividend after an expiry whose time is earlier in the day", () => {
    const item = { ...paying({ date: "2027-01-15T17:00", amount: 1 }), contract: { expiry: "2027-01-15T16:00" } };
    const [{ market, contract }] = withTimes([item], "2026-12-29T12:00").trades;
    expect((market.dividends[0].time - contract.maturity) * 365 * 24).toBeCloseTo(1, 9);
  });

  test("are not guessed, even where another date shows an order", () => {
    const trades = ["25/03/2027", "03/04/2027", "03/04/2027"].map((date) => paying({ date, amount: 1 }));
    expect(Object.keys(withTimes(trades, "2027-01-01").errors)).toEqual(["1", "2"]);
    const days = (order) => withTimes(trades, "2027-01-01", order).trades[1].market.dividends[0].time * 365;
    expect([days("dmy"), days("mdy")]).toEqual([expect.closeTo(92), expect.closeTo(62)]);
    expect(() => withTimes([], "01/02/2027")).toThrow("--date-order");
    expect(() => withTimes([], "soon")).toThrow("--date must be a date");
  });

  test.each([
    [{ contract: { expiry: "2027-02-30" } }, "2027-01-01", "contract.expiry must be a date"],
    [{ contract: { expiry: "2026-12-31" } }, "2027-01-01", "on or after --date"],
    [{ contract: { expiry: "2027-06-18", maturity: 1 } }, "2027-01-01", "and not both"],
    [paying({ date: "2027-06-18", amount: 1 }), undefined, "market.dividends[0].date needs today's date"],
  ])("cost only their own trade: %#", (item, date, message) => {
    expect(withTimes([{}, item], date).errors).toEqual({
      1: { code: "invalid", message: expect.stringContaining(message) },
    });
  });
});
