# PowerDNS primes when its control thread finds a counter, which all threads advance, at a multiple of 11.
# Left alone that is a race, which load can drag out past the first test query; see docs/method.md.
# So this script becomes the daemon, and its child turns that thread's loop with pings on the control socket.
# It is in Perl because it runs in the build's Debian suite, which has no Node.js.
my ($AF_UNIX, $SOCK_STREAM) = (1, 1);
my $daemon = $$;
if (fork // die "fork: $!") { exec { $ARGV[0] } @ARGV or die "$ARGV[0]: $!" }
my $pings = 0;
while ($pings < 33 && getppid == $daemon) {
  socket my $control, $AF_UNIX, $SOCK_STREAM, 0;
  if (connect $control, pack 'S Z108', $AF_UNIX, 'pdns_recursor.controlsocket') {
    syswrite $control, pack 'i L!/a', 0, 'ping';
    1 while sysread $control, my $answer, 100;
    $pings++;
  } else {
    select undef, undef, undef, 0.05;
  }
}
