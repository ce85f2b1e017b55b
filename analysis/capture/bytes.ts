// Buffer's own readers check their arguments and throw. These run for every packet, on untrusted
// bytes. Past the end they read zeros, and callers check the lengths that matter.

export const u8 = (bytes: Buffer, at: number): number => bytes[at] ?? 0;
export const u16 = (bytes: Buffer, at: number): number => (u8(bytes, at) << 8) | u8(bytes, at + 1);
export const u32 = (bytes: Buffer, at: number): number => u16(bytes, at) * 0x10000 + u16(bytes, at + 2);

export const u16le = (bytes: Buffer, at: number): number => u8(bytes, at) | (u8(bytes, at + 1) << 8);
export const u32le = (bytes: Buffer, at: number): number => u16le(bytes, at) + u16le(bytes, at + 2) * 0x10000;

/** Makes a copy that keeps neither the chunk it came from nor Node's shared pool alive. */
export function detach(bytes: Buffer): Buffer {
  const copy = Buffer.allocUnsafeSlow(bytes.length);
  copy.set(bytes);
  return copy;
}
