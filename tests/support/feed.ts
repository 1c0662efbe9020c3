import { createHash } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { serve } from './servers.ts';

export const RELEASE_FILE = 'dingtalk-signin-1.1.0.AppImage';

/**
 * Starts a real package, as an AppImage does. Building one needs a download, and running one FUSE.
 * The padding gives a download some length.
 */
export function standInFor(executable: string) {
  return `#!/bin/sh\nAPPIMAGE="$0" exec "${executable}" "$@"\n${'#'.repeat(300_000)}`;
}

/** A static server with one release. A test may change its `listing`, or how it sends the file. */
export async function serveFeed(file: string) {
  const sha512 = createHash('sha512').update(file).digest('base64');
  const feed = {
    requests: [] as string[],
    listing: {
      version: '1.1.0',
      files: [{ url: RELEASE_FILE, sha512 }],
      vendor: { settings: ['updateUrl'] },
    } as object | undefined,
    /** Sends the file's start, and returns the function that sends more of it. */
    begin(response: ServerResponse) {
      let sent = 0;
      const sendUpTo = (share: number) =>
        response.write(file.slice(sent, (sent = Math.round(share * file.length))));
      response.writeHead(200, { 'content-length': file.length });
      sendUpTo(0.1);
      return sendUpTo;
    },
    send: (response: ServerResponse): unknown =>
      response.setHeader('content-length', file.length).end(file),
  };
  const server = await serve(({ url = '' }, response) => {
    const name = url.replace(/^.*\/|\?.*/g, '');
    feed.requests.push(name);
    if (name === RELEASE_FILE) feed.send(response);
    else if (feed.listing)
      response.end(JSON.stringify(feed.listing)); // JSON is YAML too.
    else response.writeHead(404).end();
  });
  return Object.assign(feed, server);
}

export type Feed = Awaited<ReturnType<typeof serveFeed>>;
