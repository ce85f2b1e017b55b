import { fileDetails, isFromFile } from '../../analysis/expectations/observe.ts';
import type { CellRecord } from '../../analysis/results/cell.ts';

/** A target is a test query that cannot be resolved without one answer from one server. */
export interface Target {
  variant?: string;
  /** The client asks for this name. */
  test: string;
  /** The answer under test is for this name and one of these types. */
  name: string;
  types: string[];
  /** These servers give that answer. The default is the root servers. */
  servers?: string[];
  /** The answer was padded to this size. */
  size?: number;
}

interface TargetDetails {
  /** The first release gave the key this name in `cell.json`. */
  probes?: Target[];
  /** The answers under test could be had over this IP family alone. */
  family?: 4 | 6;
}

const ROOT_KEYS: Target = { test: 'example.', name: '.', types: ['DNSKEY'] };

/** A cell of the first release states its targets. In later cells they follow from the variables and the hosts. */
export function targetsOf(cell: CellRecord): TargetDetails {
  if (!isFromFile(cell)) return cell.details ?? {};
  const { size, family } = fileDetails(cell).variables;
  const hosts = cell.addresses.others ?? {};
  const glueless = (variant: string, host: string): Target => ({
    ...{ variant, test: `www.${variant}.`, name: `target.${host}.` },
    ...{ types: ['A', 'AAAA'], servers: hosts[host] },
  });
  return {
    probes: hosts.padded
      ? [glueless('small', 'plain'), { ...glueless('large', 'padded'), size: Number(size) }]
      : [ROOT_KEYS],
    family: ([4, 6] as const).find((ip) => String(ip) === family),
  };
}
