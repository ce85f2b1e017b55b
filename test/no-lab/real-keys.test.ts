import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findRealKsks } from '../../orchestrator/software/whole-config/twins.ts';
import { hasShared, SHARED } from '../cli.ts';

test.skipIf(!hasShared).each([
  ['dnskey-2019020201.zone', ['KSK-2010', 'KSK-2017']],
  ['dnskey-2026101200.zone', ['KSK-2017', 'KSK-2024']],
  ['root-anchors.xml', ['KSK-2010', 'KSK-2017', 'KSK-2024']],
  ['unbound-root.key', ['KSK-2017']],
])("the real root's %s holds %j", (name, expected) => {
  expect(findRealKsks(readFileSync(join(SHARED, 'data/real-root', name), 'latin1'))).toEqual(expected);
});
