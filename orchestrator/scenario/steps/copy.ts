import { formatRecords, parseLdnsOutput, type ZoneRecord } from '../../../zones/records.ts';
import { readRecords } from '../../definition/records.ts';
import { checkServed } from '../check-zones.ts';
import { offerCopy, serialOnOffer, setCopyHostOpen } from '../parts/copy-host.ts';
import type { Planner } from './context.ts';
import { readEdit } from './root.ts';

function replaceRecords(text: string, records: ZoneRecord[]): string {
  const stays = ({ name, type }: ZoneRecord) =>
    !records.some((one) => one.name === name && one.type === type);
  return records.length > 0 ? formatRecords([...parseLdnsOutput(text).filter(stays), ...records]) : text;
}

export const copy: Planner<'copy'> = async ({ copy: change }, { state, location }) => {
  state.hasCopies = true;
  const at = location.at('copy');
  const edit = await readEdit(change, at);
  const unsigned = await readRecords(
    change['after-signing'],
    { origin: '.', ttl: 172_800 },
    at.at('after-signing'),
  );
  if (unsigned.some(({ type }) => type === 'SOA'))
    at.at('after-signing').addError('The SOA cannot be changed after signing.');
  const { now } = state;
  return {
    async compile({ scenario, root }) {
      const serial = (serialOnOffer(scenario) + (change.serial === 'older' ? -1 : 1)) >>> 0;
      const { zones } = await root.sign(({ edits = [], signedAt }) => ({
        serial,
        edits: [...edits, edit],
        signedAt: signedAt && now,
      }));
      checkServed(edit.add, zones[0], at.at('records'));
      const offer = offerCopy(scenario, replaceRecords(zones[0]?.text ?? '', unsigned), serial);
      // Closing comes first, so that nobody gets the copy in between.
      return change.available === false
        ? [setCopyHostOpen(scenario, false), offer]
        : [offer, setCopyHostOpen(scenario, true)];
    },
  };
};
