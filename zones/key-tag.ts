// This file computes key tags, and makes RSA keys that have a chosen one.

/** Computes the checksum of RFC 4034, appendix B, over the data of a DNSKEY record. */
export function keyTag(dnskey: string): number {
  const [flags = 0, protocol = 0, algorithm = 0] = dnskey.split(' ', 3).map(Number);
  const key = Buffer.from(dnskey.split(' ').slice(3).join(''), 'base64');
  const head = flags + protocol * 256 + algorithm;
  const total = key.reduce((sum, byte, index) => sum + (index % 2 ? byte : byte * 256), head);
  return (total + (total >> 16)) & 0xffff;
}

function toBytes(number: bigint): Buffer {
  const hex = number.toString(16);
  return Buffer.from(hex.length % 2 ? `0${hex}` : hex, 'hex');
}

/** Inverts a number by Euclid's algorithm. Gives nothing if it shares a factor with the modulus. */
function invert(number: bigint, modulus: bigint): bigint | undefined {
  let [rest, nextRest, factor, nextFactor] = [modulus, number, 0n, 1n];
  while (nextRest > 0n) {
    const times = rest / nextRest;
    [rest, nextRest] = [nextRest, rest - times * nextRest];
    [factor, nextFactor] = [nextFactor, factor - times * nextFactor];
  }
  return rest === 1n ? (factor + modulus) % modulus : undefined;
}

/** A pair holds the data of a key's DNSKEY record, and the text of its private file. */
export interface KeyPair {
  dnskey: string;
  secret: string;
}

/**
 * Gives the same RSA key with a public exponent that gives it this tag, or nothing if none does. The exponent has
 * three bytes, as the usual 65,537 has, so no answer changes its size. The tag fixes it modulo 255, so for about a
 * third of all keys each such exponent shares a factor with the key's totient.
 */
export function withTag({ dnskey, secret }: KeyPair, tag: number): KeyPair | undefined {
  const read = (name: string) =>
    Buffer.from(new RegExp(`^${name}: (.*)`, 'm').exec(secret)?.[1] ?? '', 'base64');
  const [p = 0n, q = 0n] = ['Prime1', 'Prime2'].map((name) => BigInt(`0x${read(name).toString('hex')}`));
  const modulus = read('Modulus');
  const publish = (exponent: number) => {
    const key = Buffer.concat([Buffer.of(3), toBytes(BigInt(exponent)), modulus]);
    return `${dnskey.split(' ', 3).join(' ')} ${key.toString('base64')}`;
  };
  // The exponent's middle byte counts 256 times in the tag, so for each outer pair one value can fit.
  for (let high = 1; high < 256; high++) {
    for (let low = 1; low < 256; low += 2) {
      const outer = high * 65_536 + low;
      const exponent = outer + ((tag - keyTag(publish(outer))) & 0xff00);
      const d = keyTag(publish(exponent)) === tag && invert(BigInt(exponent), (p - 1n) * (q - 1n));
      if (!d) continue;
      const numbers: Record<string, bigint> = {
        PublicExponent: BigInt(exponent),
        PrivateExponent: d,
        Exponent1: d % (p - 1n),
        Exponent2: d % (q - 1n),
      };
      return {
        dnskey: publish(exponent),
        secret: secret.replace(/^(\w+): .*/gm, (line, name: string) =>
          numbers[name] ? `${name}: ${toBytes(numbers[name]).toString('base64')}` : line,
        ),
      };
    }
  }
  return undefined;
}
