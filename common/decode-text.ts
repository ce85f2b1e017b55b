import { isUtf8 } from 'node:buffer';

/** Stands for bytes in an encoding that we cannot tell. They do no harm in a comment. */
export const UNREADABLE = '\ufffd';

/** Western text has its accents one or two at a time. Cyrillic, Greek and East Asian code pages do not. */
const NOT_WESTERN = /.{3}|[\x81\x83\x8d\x8f\x90\x9d]/;

/** Takes each run of bytes outside ASCII by itself, since one stray byte must not spoil the UTF-8 around it. */
function decodeMixed(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, (run) => {
    const own = Buffer.from(run, 'latin1');
    if (isUtf8(own)) return own.toString();
    if (NOT_WESTERN.test(run.replace(/^\xa0+/, ''))) return UNREADABLE;
    // Without `stream`, some releases of Node.js take this for Latin-1.
    return new TextDecoder('windows-1252').decode(own, { stream: true });
  });
}

/** YAML starts with a byte-order mark or an ASCII character, so its first two bytes give UTF-16 away. */
function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0))
    return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second))
    return new TextDecoder('utf-16be').decode(bytes);
  return isUtf8(bytes) ? bytes.toString() : decodeMixed(bytes);
}

/** A file as people save it, as clean text. */
export const decodeText = (bytes: Buffer): string =>
  decode(bytes.subarray(bytes.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0))
    .replace(/\r\n?/g, '\n')
    .replace(/\u00a0/g, ' ')
    .replace(/[\ufeff\u200b]|\cZ\s*$/g, '');
