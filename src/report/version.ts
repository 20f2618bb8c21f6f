/** The build fills this in from package.json. */
declare const VELAGATE_VERSION: string | undefined;

export const VERSION: string = typeof VELAGATE_VERSION === "string" ? VELAGATE_VERSION : "unbuilt";
