// OpenSSL before 3.4 has no plain way to date a certificate back, and Node.js makes none. This is the least of RFC 5280.

import { createPrivateKey, createPublicKey, sign, X509Certificate } from 'node:crypto';

const hex = (text: string) => Buffer.from(text, 'hex');

/** Encodes one value of less than 64 kB in DER. */
function der(tag: number, ...parts: (Buffer | string)[]): Buffer {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = body;
  const size =
    length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}

const sequence = (...parts: Buffer[]) => der(0x30, ...parts);
const oid = (encoded: string) => der(0x06, hex(encoded));

const ED25519 = sequence(oid('2b6570'));
const [COMMON_NAME, ALTERNATIVE_NAME] = [oid('550403'), oid('551d11')];
const VERSION_3 = der(0xa0, der(0x02, hex('02')));
/** Resolvers' clocks are moved, so it holds from 2000 to 2100. Dates from 2050 on have a type of their own. */
const VALIDITY = sequence(der(0x17, '000101000000Z'), der(0x18, '21000101000000Z'));

/**
 * Makes a self-signed certificate for an IPv4 address, and its key. The key is all zeros and no secret: only
 * resolvers in a sealed lab are told to trust it, and a fixed key keeps a cell's identity the same everywhere.
 */
export function labCertificate(address: string): { key: string; cert: string } {
  const pkcs8 = sequence(der(0x02, hex('00')), ED25519, der(0x04, der(0x04, Buffer.alloc(32))));
  const key = createPrivateKey({ key: pkcs8, format: 'der', type: 'pkcs8' });
  const name = sequence(der(0x31, sequence(COMMON_NAME, der(0x0c, 'rootlab'))));
  const addresses = sequence(der(0x87, Buffer.from(address.split('.').map(Number))));
  const signed = sequence(
    ...[VERSION_3, der(0x02, hex('01')), ED25519, name, VALIDITY, name],
    createPublicKey(key).export({ format: 'der', type: 'spki' }),
    der(0xa3, sequence(sequence(ALTERNATIVE_NAME, der(0x04, addresses)))),
  );
  const whole = sequence(signed, ED25519, der(0x03, hex('00'), sign(null, signed, key)));
  return {
    key: key.export({ format: 'pem', type: 'pkcs8' }).toString(),
    cert: new X509Certificate(whole).toString(),
  };
}
