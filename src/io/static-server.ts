import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { messageOf, StrikewaveError } from "../validation/errors.js";

const LOOPBACK = "127.0.0.1";
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

/** By address. No link is followed. */
function filesIn(folder: string, address = "/"): [address: string, body: Buffer][] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry): [string, Buffer][] => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return filesIn(path, `${address}${entry.name}/`);
    return entry.isFile() ? [[address + entry.name, readFileSync(path)]] : [];
  });
}

/** Serves a folder on loopback. It is read once, at the start, so that no request ever names a path on the disk. */
export async function serveFolder(folder: string, port = 0): Promise<{ url: string; server: Server }> {
  const files = new Map(filesIn(folder));
  const server = createServer(({ method = "", url = "" }, response) => {
    const address = url.split("?")[0].replace(/^\/$/, "/index.html");
    const body = files.get(address);
    const send = (status: number, content: Buffer | string, type = "text/plain"): void => {
      response.writeHead(status, {
        "Content-Type": `${type}; charset=utf-8`,
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "no-cache",
        Allow: "GET, HEAD",
      });
      response.end(content);
    };
    if (!["GET", "HEAD"].includes(method)) send(405, "Only GET and HEAD are served.\n");
    else if (body) send(200, body, TYPES[extname(address)]);
    else send(404, "Not found.\n");
  });
  await once(server.listen(port, LOOPBACK), "listening").catch((cause: NodeJS.ErrnoException) => {
    const reason = cause.code === "EADDRINUSE" ? "it is in use" : messageOf(cause);
    throw new StrikewaveError("invalid", `Cannot listen on port ${port}: ${reason}. Give another with --port.`);
  });
  return { url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`, server };
}
