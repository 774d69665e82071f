import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DEFINITIONS } from "../../src/models/catalogue.js";
import { COMPOSITE_MODELS } from "../../src/models/model-type.js";
import { usePricer } from "../support/backend.js";
import { barrierTrade, CDS, DOWN_AND_OUT, MARKET, TOUCH } from "../support/trades.js";

const pricer = await usePricer("cpu")();

const MODELS = [
  // CGMY with Y = 0 is variance gamma, which the table has under its own name.
  ...DEFINITIONS.flatMap(({ examples }) => examples).filter(({ Y }) => Y !== 0),
  { type: "local-levy", power: -1, variance: [0, 4] },
  {
    type: "multi-black-scholes",
    sigma: [0.2, 0.3],
    correlation: [
      [1, 0.5],
      [0.5, 1],
    ],
  },
];
const CONTRACTS = [
  ...["european", "digital", "american"].map((type) => ({ type, right: "put" })),
  { type: "bermudan", right: "put", dates: 2 },
  ...[DOWN_AND_OUT, TOUCH, CDS].map((terms) => ({ ...terms, dates: 2 })),
  { type: "basket", payoff: "sum", right: "put" },
];

/** Each row of the reference's table, as three lists of names. */
function documentedRows() {
  const page = readFileSync(new URL("../../docs/reference.md", import.meta.url), "utf8");
  const [table] = page.slice(page.indexOf("### Methods")).match(/(^\|.*\n)+/m);
  const levy = DEFINITIONS.filter((definition) => definition.levy).map(({ type }) => type);
  const namesIn = (cell) => [
    ...[...cell.matchAll(/`([^`]+)`/g)].map(([, name]) => name),
    ...(cell.includes("Lévy") ? levy : []),
  ];
  return table
    .trim()
    .split("\n")
    .slice(2)
    .map((row) => row.split("|").slice(1, 4).map(namesIn));
}

const ROWS = documentedRows();
const METHODS = [...new Set(ROWS.flatMap(([methods]) => methods))];

test("the table of methods is tried on every model, contract and method that there is", async () => {
  const listedBy = (error) => error.message.match(/one of ([^;]*);/)[1].split(", ");
  expect([...new Set(MODELS.map(({ type }) => type))]).toEqual([
    ...DEFINITIONS.map(({ type }) => type),
    ...COMPOSITE_MODELS,
  ]);
  const [{ error }] = await pricer.price([barrierTrade({ type: "none" })]);
  expect(new Set(CONTRACTS.map(({ type }) => type))).toEqual(new Set(listedBy(error)));
  const refusal = await pricer.price([], { method: "none" }).catch((thrown) => thrown);
  expect(new Set(["auto", ...METHODS])).toEqual(new Set(listedBy(refusal)));
});

test.for(["auto", ...METHODS])("%s prices what the table says, and nothing else", async (method) => {
  const trades = MODELS.flatMap((model) =>
    CONTRACTS.map((terms) =>
      barrierTrade(terms, {}, model, model.correlation ? { spot: [100, 100], rate: 0.03 } : MARKET),
    ),
  );
  const results = await pricer.price(trades, { method, tolerance: 1e-2 });
  for (const [i, { model, contract }] of trades.entries()) {
    const listed = ROWS.filter(
      ([, models, contracts]) => models.includes(model.type) && contracts.includes(contract.type),
    );
    const expected = listed.flatMap(([methods]) => methods).filter((name) => method === "auto" || name === method);
    const label = `${contract.type} under ${model.type}`;
    if (expected.length === 0) expect(results[i].error?.code, label).toBe("unsupported");
    else expect(results[i].converged && expected, label).toContain(results[i].method);
  }
});
