import { familyOf } from '../../../common/address-pair.ts';
import { anchorsOf } from './anchors.ts';
import { plainDs, rdata } from './config-text.ts';
import type { ResolverOptions, TrustAnchor } from './driver.ts';

export const CONFIG_FILE = 'resolver.conf';
export const ANCHOR_FILE = 'root.key';

export const keyRecord = ({ dnskey, ds }: TrustAnchor): string =>
  dnskey ? `. IN DNSKEY ${rdata(dnskey).join(' ')}` : ds;

/** A placeholder has no value in a run, or one, or one for each key or hint. */
type Placeholder = (options: ResolverOptions) => string | string[] | undefined;

const ofEachKey =
  (part: (anchor: TrustAnchor) => string): Placeholder =>
  (options) =>
    options.validate === false ? [] : anchorsOf(options).map(part);

const hintsOf = (ip: 4 | 6, { hintAddresses = [] }: ResolverOptions) =>
  hintAddresses.filter((address) => familyOf(address) === ip);

export const ANCHOR_PLACEHOLDERS: Record<string, Placeholder> = {
  'anchor-file': ({ dir, validate }) => (validate === false ? undefined : `${dir}/${ANCHOR_FILE}`),
  ds: ofEachKey(({ ds }) => plainDs(ds)),
  dnskey: ofEachKey(keyRecord),
  'key-tag': ofEachKey(({ ds }) => rdata(ds)[0]),
  algorithm: ofEachKey(({ ds }) => rdata(ds)[1]),
  'digest-type': ofEachKey(({ ds }) => rdata(ds)[2]),
  digest: ofEachKey(({ ds }) => rdata(ds)[3]),
  'key-flags': ofEachKey(({ dnskey }) => dnskey && rdata(dnskey)[0]),
  'public-key': ofEachKey(({ dnskey }) => dnskey && rdata(dnskey)[3]),
};

export const HINT_PLACEHOLDERS: Record<string, Placeholder> = {
  'hints-file': ({ hintsFile }) => hintsFile,
  'hint-ipv4': (options) => hintsOf(4, options),
  'hint-ipv6': (options) => hintsOf(6, options),
  'hint-ipv4-list': (options) => hintsOf(4, options).join(',') || undefined,
};

export const PLACEHOLDERS: Record<string, Placeholder> = {
  dir: ({ dir }) => dir,
  config: ({ dir }) => `${dir}/${CONFIG_FILE}`,
  ipv4: ({ address }) => address[4],
  ipv6: ({ address }) => address[6],
  ...ANCHOR_PLACEHOLDERS,
  ...HINT_PLACEHOLDERS,
  'forward-to': ({ forwardTo }) => forwardTo,
  'edns-size': ({ ednsSize }) => ednsSize?.toString(),
  'copy-address': ({ localRoot }) => localRoot?.address,
  'copy-url': ({ localRoot }) => localRoot?.url,
  'copy-certificate-file': ({ localRoot }) => localRoot?.certificateFile,
  debug: ({ debug }) => (debug ? '' : undefined),
};

const PLACEHOLDER = /\{\{\s*([\w-]+)\s*\}\}/g;

export const placeholdersIn = (text: string): string[] =>
  [...text.matchAll(PLACEHOLDER)].map(([, name = '']) => name);

/** Fills lines or arguments. One is left out if a placeholder in it has no value, and repeated if that has several. */
export function fillPlaceholders(texts: string[], options: ResolverOptions): string[] {
  const valuesOf = (name: string) => [PLACEHOLDERS[name]?.(options) ?? []].flat();
  return texts.flatMap((text) => {
    const counts = placeholdersIn(text).map((name) => valuesOf(name).length);
    return Array.from({ length: counts.includes(0) ? 0 : Math.max(1, ...counts) }, (_, index) =>
      text.replace(PLACEHOLDER, (_, name: string) => valuesOf(name)[index] ?? valuesOf(name)[0] ?? ''),
    );
  });
}
