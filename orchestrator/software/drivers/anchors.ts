import type { ResolverOptions, TrustAnchor } from './driver.ts';

export const anchorsOf = ({ trustAnchor }: ResolverOptions): TrustAnchor[] => [trustAnchor].flat();

/** Whether BIND or Unbound follows RFC 5011. Both do so under `stock`, unless the experiment names a mode. */
export const isManaged = ({ anchorMode, config }: ResolverOptions): boolean =>
  anchorMode ? anchorMode === 'managed' : config === 'stock';
