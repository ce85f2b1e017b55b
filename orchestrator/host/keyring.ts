export const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';

/** Tells whether apt's output says that it has none of the keys that signed a suite. */
export const lacksKey = (output: string): boolean =>
  /NO_PUBKEY|Missing key/.test(output) && output.includes('is not signed');

/** The keyring package of each release has a key that signs the next. */
const RELEASES = ['bullseye', 'bookworm', 'trixie'];
const NEWER = /^(forky|duke|(old)?stable|testing|unstable|sid)$/;

/** Gives the release whose keyring can verify this suite. */
export const keyringSuiteFor = (suite: string): string | undefined =>
  NEWER.test(suite) ? RELEASES.at(-1) : RELEASES[RELEASES.indexOf(suite) - 1];
