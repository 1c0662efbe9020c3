/**
 * Takes the place of Ajv and semver in the bundle. electron-store loads them at every start, but
 * uses them only for its `schema` and `migrations` options, which this app never passes.
 */
export const Ajv2020: undefined = undefined;
export default undefined;
