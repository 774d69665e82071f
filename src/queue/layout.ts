// What clients and workers keep in Redis. A BullMQ job is only a ticket, with its part's id. The request and the reply
// have keys of their own, since those can expire, and since BullMQ copies a job's result into its stream of events.

export const PREFIX = "strikewave";
export const QUEUE_NAME = "parts";

/** It exists while any worker renews it. */
export const WORKERS_KEY = `${PREFIX}:workers`;

/** It exists while the part's client wants an answer. */
export const requestKey = (id: string): string => `${PREFIX}:request:${id}`;
export const replyKey = (id: string): string => `${PREFIX}:reply:${id}`;

/** How long a request or a reply outlives its client. */
export const LEASE_MILLISECONDS = 30_000;
/** A worker that has been silent for this long is taken for dead. */
export const SILENCE_MILLISECONDS = 4000;
/** Between renewals of either. */
export const BEAT_MILLISECONDS = 500;

/** A part is given up once this many processes have died on it. */
export const MOST_TRIES = 4;
