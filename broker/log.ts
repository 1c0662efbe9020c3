import type { Writable } from 'node:stream';

/** If the reader has stalled, lines beyond this are dropped, so that they cannot fill the memory. */
const MAX_UNWRITTEN_BYTES = 1024 * 1024;

/** One line of the log. It has no field for a token, a code, a name or a phone number. */
export interface LogEntry {
  /** A route, such as `sign-in` or `refresh`, or else `self-check` or `bug`. */
  readonly event: string;
  readonly outcome: 'succeeded' | 'refused' | 'failed' | 'warning';
  /** A problem's code. */
  readonly reason?: string;
  readonly remoteCode?: string;
  readonly unionId?: string;
  readonly userid?: string;
  readonly corpId?: string;
  readonly address?: string;
  /** DingTalk's ID for the request. If a failure has none, the broker makes one. */
  readonly requestId?: string;
  readonly message?: string;
}

export type WriteLog = (entry: LogEntry) => void;

/** Writes one JSON object on each line. A log that cannot be written loses lines, and nothing else. */
export function createJsonLog(stream: Writable): WriteLog {
  stream.on('error', () => undefined);
  return (entry) => {
    if (stream.writableLength > MAX_UNWRITTEN_BYTES) return;
    stream.write(`${JSON.stringify({ time: new Date().toISOString(), ...entry })}\n`);
  };
}
