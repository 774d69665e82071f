import { cpSync, existsSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Command, InvalidArgumentError, Option } from "commander";
import { messageOf, StrikewaveError } from "../../validation/errors.js";
import { examples } from "./examples.js";

const PAGE = fileURLToPath(new URL("../../web", import.meta.url));
const LAST_PORT = 65535;

function toPort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= LAST_PORT) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from 0 to ${LAST_PORT}.`);
}

function copyPage(folder: string): void {
  try {
    // It could hold a site's own index.html.
    if (existsSync(folder) && readdirSync(folder).length > 0) throw new Error("it has files in it");
    cpSync(PAGE, folder, { recursive: true });
  } catch (cause) {
    throw new StrikewaveError("invalid", `--out must be a new or empty folder; got ${folder}: ${messageOf(cause)}.`);
  }
  console.error(`Wrote the page to ${folder}. WebGPU needs it served from https or localhost.`);
}

async function explore({ port, out }: { port?: number; out?: string }): Promise<void> {
  if (out !== undefined) return copyPage(out);
  // Loaded here, so that the other commands start sooner.
  const { serveFolder } = await import("../../io/static-server.js");
  console.log((await serveFolder(PAGE, port)).url);
  console.error("Open that address in a browser. Ctrl-C stops the server.");
}

export function exploreCommand(): Command {
  return new Command("explore")
    .description("serve a page on loopback that prices, calibrates and verifies in your browser")
    .addOption(new Option("--port <number>", "by default, any that is free").argParser(toPort))
    .addOption(new Option("--out <folder>", "write the page's files for a static host, and exit").conflicts("port"))
    .addHelpText(
      "after",
      examples("strikewave explore", "strikewave explore --port 8080", "strikewave explore --out site"),
    )
    .action(explore);
}
