// The whole of semver takes twice as long to load as the parts that a run needs.
// @ts-types="@types/semver/functions/satisfies.d.ts"
export { default as satisfies } from "semver/functions/satisfies.js";
// @ts-types="@types/semver/functions/compare.d.ts"
export { default as compareVersions } from "semver/functions/compare.js";
// @ts-types="@types/semver/ranges/valid.d.ts"
export { default as validRange } from "semver/ranges/valid.js";
