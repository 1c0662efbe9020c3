const MAX_QUOTED_LENGTH = 500;

/** Hiding anything shorter would garble ordinary words, and protect nothing. */
const MIN_SECRET_LENGTH = 6;

/** A server may quote only a part of a secret. A match of this length is no coincidence. */
const SECRET_PART_LENGTH = 8;

const HIDDEN = '[hidden]';

/** Replaces the characters that could control a terminal, start a line, or reorder text. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, ' ');
}

function hasPartOf(word: string, secret: string): boolean {
  for (let start = 0; start + SECRET_PART_LENGTH <= word.length; start++) {
    const part = word.slice(start, start + SECRET_PART_LENGTH);
    // Lower-case letters alone can be an ordinary word, so they must match for longer.
    const sought = /^[a-z]+$/.test(part) ? word.slice(start, start + 12).padEnd(12) : part;
    if (secret.includes(sought)) return true;
  }
  return false;
}

/** Makes a server's text safe to show: short, printable, and without any secret that it repeats. */
export function sanitise(text: string, secrets: readonly string[] = []): string {
  const hidden = secrets
    .filter((secret) => secret.length >= MIN_SECRET_LENGTH)
    .reduce(
      (rest, secret) =>
        rest
          .replaceAll(secret, HIDDEN)
          .slice(0, 2 * MAX_QUOTED_LENGTH)
          .replace(/[\w+/=-]+/g, (word) => (hasPartOf(word, secret) ? HIDDEN : word)),
      text,
    );
  const isLong = hidden.length > MAX_QUOTED_LENGTH;
  return printable(isLong ? `${hidden.slice(0, MAX_QUOTED_LENGTH)}…` : hidden);
}
