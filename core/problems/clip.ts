const MAX_QUOTED_LENGTH = 500;

/** Hiding anything shorter would garble ordinary words, and protect nothing. */
const MIN_SECRET_LENGTH = 6;

/** Remote text, made fit to show: of bounded length, and without any secret that it echoes. */
export function clip(text: string, secrets: readonly string[] = []): string {
  const hidden = secrets
    .filter((secret) => secret.length >= MIN_SECRET_LENGTH)
    .reduce((rest, secret) => rest.replaceAll(secret, '[hidden]'), text);
  return hidden.length > MAX_QUOTED_LENGTH ? `${hidden.slice(0, MAX_QUOTED_LENGTH)}…` : hidden;
}
