// Drives the page as a user does, and holds what it shows against the CPU.

import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { expect } from "vitest";
import { usePricer } from "./backend.js";
import { expectConverged, expectOutputs } from "./promise.js";

const cpu = usePricer("cpu");

export const field = (page, name) => page.locator(`[name="${name}"]:visible`);
export const reading = (page, name) => page.locator(`[data-reading="${name}"] dd`);
export const button = (page, name) => page.getByRole("button", { name });

export async function set(page, values) {
  for (const [name, value] of Object.entries(values)) {
    const input = field(page, name);
    if ((await input.evaluate(({ tagName }) => tagName)) === "SELECT") await input.selectOption(value);
    else await input.fill(String(value));
  }
}

/** Waits until every part of Price answers what is now in the fields. */
export async function settled(page) {
  await page.waitForFunction(() => document.querySelector(".export") && !document.querySelector('[aria-busy="true"]'));
}

/** The message that a field is described by, once there is one that matches. */
export async function noteBeside(page, name, pattern) {
  await page
    .locator(".field:visible", { has: page.locator(`[name="${name}"]`) })
    .locator(".note", { hasText: pattern })
    .waitFor();
  return page.locator(`[id="${await field(page, name).getAttribute("aria-describedby")}"]`).innerText();
}

export async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return readFileSync(await download.path(), "utf8");
}

export async function surfaceRows(page) {
  const cast = (text) =>
    ["true", "false"].includes(text) ? text === "true" : Number.isNaN(Number(text)) ? text : Number(text);
  return parse(await downloaded(page, "Download the CSV"), { columns: true, cast });
}

/** The price at the top is the trade's, to its estimate and to the digits that are shown. */
export async function expectQuote(page, trade, tolerance = 1e-9) {
  await settled(page);
  const [shown, verdict] = await reading(page, "price").allInnerTexts();
  const [price, error] = shown.split(" ± ").map(Number);
  const [reference] = await (await cpu()).price([trade], { tolerance });
  expect(Math.abs(price - reference.price)).toBeLessThanOrEqual(1.6 * error + reference.errorEstimate);
  expect(verdict).toMatch(/^within tolerance/);
}

/** Every row of the CSV is within the tolerance of the CPU's price, which is found a hundred times as tightly. */
export async function expectSurface(page, { model, market, contract }, { outputs = [], tolerance = 1e-6 } = {}) {
  await settled(page);
  const rows = await surfaceRows(page);
  const trades = rows.map(({ maturity, strike }) => ({
    model,
    market,
    contract: { ...contract, maturity, ...(strike && { strike }) },
  }));
  const references = await (await cpu()).price(trades, { tolerance: tolerance / 100, outputs });
  expect(rows.length).toBeGreaterThan(4);
  for (const [index, reference] of references.entries()) {
    const truths = Object.fromEntries(outputs.map((name) => [name, reference[name]]));
    expectConverged(
      rows[index],
      trades[index],
      { price: reference.price, uncertainty: reference.errorEstimate },
      tolerance,
    );
    expectOutputs(rows[index], trades[index], { outputs: truths }, tolerance);
  }
  return rows;
}

export const backendsOf = (rows) => [...new Set(rows.map(({ backend }) => backend))];

/** What is drawn in a card, as the paths of its marks of one kind. */
export function drawn(page, part, mark) {
  return page
    .locator(`[data-part=${part}] [aria-label="${mark}"] path`)
    .evaluateAll((paths) => paths.map((path) => path.getAttribute("d")));
}
