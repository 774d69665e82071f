import { expect, test } from "vitest";
import { node } from "../support/command.js";

test("the core library is under 250 kB gzipped", () => {
  const { status, stdout, stderr } = node(["--import", "tsx", "scripts/size.ts"]);
  expect(status, stderr).toBe(0);
  const { core } = JSON.parse(stdout);
  expect(core).toBeLessThan(250_000);
  // The WebAssembly and the shaders alone take a fifth of that, so less would be an empty bundle.
  expect(core).toBeGreaterThan(50_000);
});
