import { describe, expect, it } from "vitest";
import { gridSchema, readReply, resultsSchema } from "../../src/queue/reply.js";
import { encode } from "../../src/queue/wire.js";
import { basket } from "../support/baskets.js";
import { locally } from "../support/queue-books.js";
import { trade } from "../support/trades.js";

const outputs = ["delta"];
const results = await locally((pricer) => pricer.price([trade(), basket()], { outputs }));
const grid = await locally((pricer) =>
  pricer.priceScenarios([trade(), basket(), null], [{}, { spotFactor: 2 }], { outputs }),
);
const readResults = (text) => readReply(text, resultsSchema(2, outputs));
const readGrid = (answer) => readReply(encode({ answer }), gridSchema([3, 2], outputs, new Map([[1, 2]])));
const withFirst = (changes) => encode({ answer: [{ ...results[0], ...changes }, results[1]] });

describe("a reply", () => {
  it("carries an infinite estimate, NaN and typed arrays", () => {
    expect(readResults(withFirst({ errorEstimate: Infinity })).answer[0].errorEstimate).toBe(Infinity);
    expect(grid.price[5]).toBeNaN();
    // A part has no ids: the client keeps them.
    const { ids, scenarioIds, ...cells } = grid;
    expect(readGrid(cells).answer).toEqual(cells);
  });

  it.each([
    ["cut short", encode({ answer: results }).slice(0, -9)],
    ["no object", "[]"],
    ["empty", encode({})],
    ["of another version", encode({ version: 2, answer: results })],
    ["a row short", encode({ answer: results.slice(1) })],
    ["a row long", encode({ answer: [...results, results[0]] })],
    ["a grid", encode({ answer: grid })],
    ["NaN for a price", withFirst({ price: NaN })],
    ["text for a price", withFirst({ price: "1" })],
    ["without an output", withFirst({ delta: undefined })],
    ["with an id of its own", withFirst({ id: "other" })],
  ])("is a failure if it is %s", (_, text) => {
    expect(readResults(text)).toEqual({
      failure: { code: "device", message: expect.stringMatching(/^The worker's reply/) },
    });
  });

  it.each([
    ["another shape", { shape: [2, 3] }],
    ["a short column", { delta: grid.delta.slice(1) }],
    ["a plain list", { price: [...grid.price] }],
    ["NaN with no error", { price: grid.price.with(0, NaN) }],
    ["an outcome out of range", { outcome: grid.outcome.with(0, 200) }],
    ["a note out of range", { note: grid.note.with(0, 200) }],
    ["no basket", { baskets: {} }],
  ])("is a failure if its grid has %s", (_, changes) => {
    expect(readGrid({ ...grid, ...changes })).toEqual({ failure: expect.objectContaining({ code: "device" }) });
  });
});
