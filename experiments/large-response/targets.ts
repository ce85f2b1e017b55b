import { fileDetails, isFromFile } from '../../analysis/expectations/observe.ts';
import type { CellRecord } from '../../analysis/results/cell.ts';

/** A test query that cannot be resolved without one answer from one server. */
export interface Target {
  variant?: string;
  /** The name that the client asks for. */
  test: string;
  /** The question whose answer is under test. */
  name: string;
  types: string[];
  /** The servers that give that answer. The default is the root servers. */
  servers?: string[];
  /** The size that it was padded to. */
  size?: number;
}

interface TargetDetails {
  /** The first release gave the key this name in `cell.json`. */
  probes?: Target[];
  /** The only IP family over which the answers under test could be had. */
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
