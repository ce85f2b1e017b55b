/** The header holds the format's number, its version and the time of the dump. */
const HEADER = 12;

const escapeByte = (byte: string) => `\\${String(byte.charCodeAt(0)).padStart(3, '0')}`;

function nameOf(wire: Buffer): string {
  const labels: string[] = [];
  for (let at = 0; wire[at]; at += wire.readUInt8(at) + 1)
    labels.push(wire.toString('latin1', at + 1, at + 1 + wire.readUInt8(at)).replace(/[^\w*-]/g, escapeByte));
  return `${labels.join('.')}.`;
}

/**
 * Turns what `named-compilezone -F raw=0` writes into lines in the generic form of RFC 3597. Unlike BIND's
 * text, ldns can read those whichever of the two knows more record types.
 */
export function rawToGeneric(raw: Buffer): string {
  let text = '';
  for (let start = HEADER; start < raw.length; start += raw.readUInt32BE(start)) {
    // An RRset holds its length, class, type, covered type, TTL, count of records, owner, and each record's data.
    const rrset = raw.subarray(start, start + raw.readUInt32BE(start));
    let at = 20 + rrset.readUInt16BE(18);
    const head = `${nameOf(rrset.subarray(20, at))} ${rrset.readUInt32BE(10)} IN TYPE${rrset.readUInt16BE(6)}`;
    while (at < rrset.length) {
      const length = rrset.readUInt16BE(at);
      text += `${head} \\# ${length} ${rrset.toString('hex', at + 2, at + 2 + length)}\n`;
      at += 2 + length;
    }
  }
  return text;
}
