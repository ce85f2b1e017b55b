/** Lower case, with the final dot. */
export const absolute = (name: string): string => name.trim().toLowerCase().replace(/\.?$/, '.');

export const isAtOrUnder = (name: string | null, zone: string): boolean =>
  name !== null && (zone === '.' || name === zone || name.endsWith(`.${zone}`));

export const isUnder = (name: string, zone: string): boolean => name !== zone && isAtOrUnder(name, zone);

export const topLevel = (name: string): string => `${name.split('.').at(-2)}.`;

const MAX_LABEL = 63;
const MAX_NAME = 255;

/** Why an absolute name is no host name (RFC 1123), if it is not. */
export function hostNameFault(name: string): string | undefined {
  if (name.length + 1 > MAX_NAME) return `it is longer than ${MAX_NAME} bytes`;
  const labels = name.slice(0, -1).split('.');
  for (const label of labels) {
    if (label === '') return 'it has an empty label';
    if (label.length > MAX_LABEL) return `a label is longer than ${MAX_LABEL} bytes`;
    if (/[^a-z0-9-]/.test(label)) return 'labels may hold only ASCII letters, digits and hyphens';
    if (/^-|-$/.test(label)) return 'a label starts or ends with a hyphen';
  }
  return /^\d+$/.test(labels.at(-1) ?? '') ? 'its top-level label is all digits' : undefined;
}
