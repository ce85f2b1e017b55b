import { compressionOf } from '../../common/compression.ts';

/** This much of a file's start is enough to recognise each of these formats. */
export const SIGNATURE_BYTES = 512;

const EDITCAP = "Wireshark's editcap converts it: editcap -F pcapng FILE out.pcapng";
const unpackWith = (command: string) => `Unpack it first, with ${command}`;

/** Patterns are matched against the start of the file, read as Latin-1. */
const FORMATS: [pattern: RegExp, what: string, advice: string][] = [
  [
    /^\0{4}.{16}protobuf:dnstap/s,
    'a dnstap log',
    'DNS-collector converts it to pcap, with "watch-mode: dnstap" in a file-ingestor and "mode: pcap" in a logfile',
  ],
  [/^[\x83\x9f]eC-DNS/, 'a C-DNS file', 'The inspector of DNS-STATS converts it: inspector -o out.pcap FILE'],
  [/^.{1,2}CDSv1/s, "dnscap's CBOR DNS Stream", 'Have dnscap write pcap, which is its default'],
  [/^snoop\0{3}/, 'a snoop capture', EDITCAP],
  [/^(GMBU|RTSS)/, 'a Network Monitor capture', EDITCAP],
  [/^(XCP\0|TRSNIFF data)/, 'a Sniffer capture', EDITCAP],
  [/^.{4,8}NetScaler /s, 'a NetScaler trace', EDITCAP],
  [/^(\xa1\xb2\xcd4|4\xcd\xb2\xa1)/, 'a modified pcap file', EDITCAP],
  [/^.{257}ustar/s, 'a tar archive', 'If it holds only captures, pipe in the output of tar -xOf FILE'],
  [/^PK\cC\cD/, 'a zip archive', unpackWith('unzip')],
  [/^7z\xbc\xaf/, 'a 7z archive', unpackWith('7z x')],
  [/^LZIP/, 'compressed with lzip', unpackWith('lzip -d')],
  [/^\x89LZO/, 'compressed with lzop', unpackWith('lzop -d')],
  [/^\W\x9d[\x89-\x90]/, 'compressed with compress', unpackWith('gzip -d')],
  [
    /^(\xff\xfe|[\t\n\r -~\x80-\xf4]+$)/,
    'text',
    'Have the packets themselves saved, as with tcpdump -w FILE',
  ],
];

/** Says why a file with this start is not read, and what to do. The text follows the file's name. */
export function explainFormat(head: Buffer): string {
  const text = head.toString('latin1', 0, SIGNATURE_BYTES);
  const [, what, advice] = FORMATS.find(([pattern]) => pattern.test(text)) ?? [];
  if (what) return `is not a capture in pcap or pcapng format: it is ${what}. ${advice}`;
  const compression = compressionOf(head);
  if (compression)
    return `is not a capture: it holds ${compression} data. ${unpackWith(`${compression} -d`)}`;
  return `is not a capture: expected pcap or pcapng. If it is in another capture format, such as ERF, ${EDITCAP}`;
}
