import { expect, test } from "vitest";
import { bytesOfText, textOfBytes } from "../../src/backends/cpu/byte-text.js";
import { node } from "../support/command.js";

test("the core library is under 250 kB gzipped", () => {
  const { status, stdout, stderr } = node(["--import", "tsx", "scripts/size.ts"]);
  expect(status, stderr).toBe(0);
  const { core } = JSON.parse(stdout);
  expect(core).toBeLessThan(250_000);
  // The WebAssembly and the shaders alone take a fifth of that, so less would be an empty bundle.
  expect(core).toBeGreaterThan(50_000);
});

test("every byte survives being embedded as ASCII", () => {
  const bytes = Uint8Array.from({ length: 512 }, (_, index) => (index * 37) % 256);
  expect(textOfBytes(bytes)).toMatch(/^[ -~]+$/);
  expect(bytesOfText(textOfBytes(bytes))).toEqual(bytes);
});
