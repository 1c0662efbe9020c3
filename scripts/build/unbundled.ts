/**
 * Takes the place of three modules that electron-store loads at every start.
 * - Ajv and semver serve its `schema` and `migrations` options, which this app never passes.
 * - when-exit takes over SIGTERM and ends the process at once, even with a refresh in flight.
 */
export const Ajv2020: undefined = undefined;
export default function doNothing(): void {}
