/** Every key-signing key of the real root has had algorithm 8, RSA with SHA-256. */
export interface RootKsk {
  name: string;
  tag: number;
  /** The key is in base 64, as in its DNSKEY record. */
  publicKey: string;
  /** This is the SHA-256 digest of its DS record. */
  digest: string;
  /** These days are from IANA's root-anchors.xml, and begin at midnight UTC. */
  validFrom: string;
  validUntil?: string;
}

export const ROOT_KSKS: readonly RootKsk[] = [
  {
    name: 'KSK-2010',
    tag: 19036,
    publicKey:
      'AwEAAagAIKlVZrpC6Ia7gEzahOR+9W29euxhJhVVLOyQbSEW0O8gcCjFFVQUTf6v58fLjwBd0YI0EzrAcQqBGCzh/RStIoO8g0NfnfL2MTJRkxoXbfDaUeVPQuYEhg37NZWAJQ9VnMVDxP/VHL496M/QZxkjf5/Efucp2gaDX6RS6CXpoY68LsvPVjR0ZSwzz1apAzvN9dlzEheX7ICJBBtuA6G3LQpzW5hOA2hzCTMjJPJ8LbqF6dsV6DoBQzgul0sGIcGOYl7OyQdXfZ57relSQageu+ipAdTTJ25AsRTAoub8ONGcLmqrAmRLKBP1dfwhYB4N7knNnulqQxA+Uk1ihz0=',
    digest: '49AAC11D7B6F6446702E54A1607371607A1A41855200FD2CE1CDDE32F24E8FB5',
    validFrom: '2010-07-15',
    validUntil: '2019-01-11',
  },
  {
    name: 'KSK-2017',
    tag: 20326,
    publicKey:
      'AwEAAaz/tAm8yTn4Mfeh5eyI96WSVexTBAvkMgJzkKTOiW1vkIbzxeF3+/4RgWOq7HrxRixHlFlExOLAJr5emLvN7SWXgnLh4+B5xQlNVz8Og8kvArMtNROxVQuCaSnIDdD5LKyWbRd2n9WGe2R8PzgCmr3EgVLrjyBxWezF0jLHwVN8efS3rCj/EWgvIWgb9tarpVUDK/b58Da+sqqls3eNbuv7pr+eoZG+SrDK6nWeL3c6H5Apxz7LjVc1uTIdsIXxuOLYA4/ilBmSVIzuDWfdRUfhHdY6+cn8HFRm+2hM8AnXGXws9555KrUB5qihylGa8subX2Nn6UwNR1AkUTV74bU=',
    digest: 'E06D44B80B8F1D39A95C0B0D7C65D08458E880409BBC683457104237C7F8EC8D',
    validFrom: '2017-02-02',
  },
  {
    name: 'KSK-2024',
    tag: 38696,
    publicKey:
      'AwEAAa96jeuknZlaeSrvyAJj6ZHv28hhOKkx3rLGXVaC6rXTsDc449/cidltpkyGwCJNnOAlFNKF2jBosZBU5eeHspaQWOmOElZsjICMQMC3aeHbGiShvZsx4wMYSjH8e7Vrhbu6irwCzVBApESjbUdpWWmEnhathWu1jo+siFUiRAAxm9qyJNg/wOZqqzL/dL/q8PkcRU5oUKEpUge71M3ej2/7CPqpdVwuMoTvoB+ZOT4YeGyxMvHmbrxlFzGOHOijtzN+u1TQNatX2XBuzZNQ1K+s2CXkPIZo7s6JgZyvaBevYtxPvYLw4z9mR7K2vaF18UYH9Z9GNUUeayffKC73PYc=',
    digest: '683D2D0ACB8C9B712A1948B27F741219298D0A450D612C483AF444A4C0FB2B16',
    validFrom: '2024-07-18',
  },
];

/** Gives the key's records, as one line of a zone file each. */
export const recordsOfKsk = ({ tag, publicKey, digest }: RootKsk) => ({
  dnskey: `. IN DNSKEY 257 3 8 ${publicKey}`,
  ds: `. IN DS ${tag} 8 2 ${digest}`,
});

export const ksksValidAt = (date: Date): RootKsk[] =>
  ROOT_KSKS.filter(
    ({ validFrom, validUntil }) =>
      new Date(validFrom) <= date && (!validUntil || date < new Date(validUntil)),
  );
