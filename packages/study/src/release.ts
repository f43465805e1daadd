import manifest from "../package.json" with { type: "json" };

/** The release of bilin, which all of its packages share. Each run records the one that made it. */
export const RELEASE: string = manifest.version;

/** The only release that wrote format 1, whose runs do not record it. */
export const FIRST_RELEASE = "0.0.0";
