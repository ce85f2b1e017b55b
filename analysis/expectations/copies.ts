/** `details.copies` of a cell whose lab has a host that gives copies of the root zone. */
export interface CopyDetails {
  addresses: string[];
  /** For each resolver that was told to keep a local root, its name for that. Null if its release has none. */
  features: Record<string, string | null>;
  /** The serial of the copy at the start, and then of each that a step offered. */
  serials: number[];
  /** What the host sent over HTTPS, which the capture holds only encrypted. */
  downloads: { client: string; serial: number; bytes: number }[];
}
