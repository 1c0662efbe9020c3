export function parseWebUrl(text: string): URL | undefined {
  return /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
}

export function isLoopbackHttp({ protocol, hostname }: URL): boolean {
  return protocol === 'http:' && /^(localhost|\[::1\]|127(\.\d+){3})$/.test(hostname);
}

/** Whether a secret or token may be sent there. */
export function isSecure(url: URL): boolean {
  return url.protocol === 'https:' || isLoopbackHttp(url);
}
