import { isIP } from "node:net";
import type { RedisOptions } from "ioredis";
import { messageOf, StrikewaveError } from "../validation/errors.js";

export const PASSWORD_VARIABLE = "STRIKEWAVE_QUEUE_PASSWORD";
const USUAL_PORT = 6379;

export interface Address {
  /** The host and port, which are all that a message may show. */
  label: string;
  options: Pick<RedisOptions, "host" | "port" | "db" | "username" | "password" | "tls">;
}

/** No part of a malformed URL is quoted, since any of it may be the password. */
function refuse(fault: string): never {
  const advice = `In a password, percent-encode all but letters and digits, or put it in ${PASSWORD_VARIABLE}.`;
  throw new StrikewaveError("invalid", `The queue's URL ${fault}. ${advice}`);
}

function decoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text) || undefined;
  } catch {
    return refuse("has a % that begins no character");
  }
}

/** `password` serves where the URL has none. */
export function parseAddress(text: string, password?: string): Address {
  if (!/^rediss?:\/\//i.test(text)) refuse("must begin with redis:// or rediss://");
  if (!URL.canParse(text)) refuse("is malformed");
  const url = new URL(text);
  if (url.hostname === "") refuse("must name a host");
  if (/[?#]/.test(text) || !/^\/?\d{0,9}$/.test(url.pathname))
    refuse("may have only a database's number after its host and port");
  const [host, port] = [url.hostname.replace(/^\[|\]$/g, ""), Number(url.port || USUAL_PORT)];
  return {
    label: `${url.hostname}:${port}`,
    options: {
      host,
      port,
      db: Number(url.pathname.slice(1)),
      username: decoded(url.username),
      password: decoded(url.password) ?? (password || undefined),
      ...(url.protocol === "rediss:" && { tls: isIP(host) ? {} : { servername: host } }),
    },
  };
}

/** What went wrong with Redis, fit to print. A server that lacks a command quotes its arguments, a password among them. */
export function faultOf(error: unknown, { options: { password } }: Address): string {
  // A host with several addresses fails once for each, and the whole has no message.
  const [message] = messageOf(error instanceof AggregateError ? error.errors[0] : error).split(", with args");
  return (password ? message.replaceAll(password, "***") : message).replace(/\.$/, "");
}
