// Small programs that run on lab hosts. Each does in one process what would take a shell dozens, and
// starting processes is most of what a cell costs. They need only the Perl that every Debian has.

import { randomInt } from 'node:crypto';
import dns from 'dns-packet';
import { quote } from '../../common/shell-quote.ts';

// Loading Socket takes twice as long as starting Perl, so what runs in every cell does without it.
const PRELUDE = `
use strict;
sub slurp { open my $file, '<', shift or die $!; local $/; <$file> }
open my $uptime, '<', '/proc/uptime' or die $!;
sub now { sysseek $uptime, 0, 0; sysread $uptime, my $text, 64; 0 + $text }
sub nap { select undef, undef, undef, shift }
`;

export const perl = (program: string) => `exec perl -e ${quote(PRELUDE + program)}`;

/**
 * Reads the seconds allowed, then `address query bytes` lines, in hexadecimal. Prints the number of the first
 * whose response over TCP never has answer records and those bytes, if any are given.
 */
export const AWAIT_ANSWERS = perl(`
use Socket qw(:DEFAULT inet_pton pack_sockaddr_in6);
my ($seconds, @checks) = <STDIN>;
my $deadline = now() + $seconds;
$SIG{ALRM} = sub { die }; $SIG{PIPE} = 'IGNORE';
sub answers {
  my ($to, $hex, $bytes) = split ' ', shift;
  my ($family, $peer) = $to =~ /:/ ? (AF_INET6, pack_sockaddr_in6(53, inet_pton AF_INET6, $to)) : (AF_INET, pack_sockaddr_in(53, inet_aton $to));
  socket my $socket, $family, SOCK_STREAM, 0 or return;
  connect $socket, $peer and syswrite $socket, pack('n/a*', pack 'H*', $hex) or return;
  read($socket, my $length, 2) == 2 or return;
  read($socket, my $response, unpack 'n', $length) >= 12 or return;
  my (undef, $flags, undef, $records) = unpack 'n4', $response;
  ($flags & 0x040f) == 0x0400 && $records && index($response, pack 'H*', $bytes // '') >= 0;
}
for my $index (0 .. $#checks) {
  my $bytes_due = $checks[$index] =~ / .* ./;
  until (eval { alarm 5; my $good = answers $checks[$index]; alarm 0; $good }) {
    if (now() > $deadline) { print $index; exit }
    nap $bytes_due ? 0.005 : 0.04;
  }
}`);

/** Reads the seconds allowed, then `socket file` lines. Prints the number of each of which neither comes to exist. */
export const AWAIT_SOCKETS = perl(String.raw`
my ($seconds, @checks) = <STDIN>;
my ($deadline, @waiting) = (now() + $seconds, 0 .. $#checks);
while (1) {
  my $sockets = slurp '/proc/net/udp';
  @waiting = grep { my ($socket, $file) = split ' ', $checks[$_]; index($sockets, ": $socket ") < 0 && !-e $file } @waiting;
  last if !@waiting || now() > $deadline;
  nap 0.03;
}
print "$_\n" for @waiting;`);

const HEADER_FLAGS = { rd: dns.RECURSION_DESIRED, ad: dns.AUTHENTIC_DATA, cd: dns.CHECKING_DISABLED, do: 0 };

/** A query with EDNS, as these programs take it. */
export function encodeQuery(name: string, type: string, flags: (keyof typeof HEADER_FLAGS)[]): string {
  const edns = {
    type: 'OPT',
    name: '.',
    udpPayloadSize: 1232,
    flags: flags.includes('do') ? dns.DNSSEC_OK : 0,
  };
  return dns
    .encode({
      type: 'query',
      id: randomInt(65_536),
      flags: flags.reduce((bits, flag) => bits | HEADER_FLAGS[flag], 0),
      questions: [{ name, type: type as dns.RecordType }],
      additionals: [edns as dns.OptAnswer],
    })
    .toString('hex');
}
