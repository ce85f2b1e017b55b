# Starts a program that a template describes: perl start.pl STDIN [NAME=VALUE...] -- PROGRAM [ARGUMENT...]
# A lab has only one user, so the kernel would refuse a program that changes to another. A seccomp filter passes
# those calls to a child of this script, which answers as if they had worked. That holds for static programs too.
# It is in Perl because it runs in the build's Debian suite, which has no Node.js.
use strict;
use POSIX ();

my %SYSCALLS = (
  x86_64 => { qw(seccomp 317 prctl 157 setuid 105 setreuid 113 setresuid 117 getuid 102 geteuid 107 setgid 106
    setregid 114 setresgid 119 getgid 104 getegid 108 setgroups 116 fchown 93 fchownat 260 chown 92 lchown 94) },
  aarch64 => { qw(seccomp 277 prctl 167 setuid 146 setreuid 145 setresuid 147 getuid 174 geteuid 175 setgid 144
    setregid 143 setresgid 149 getgid 176 getegid 177 setgroups 159 fchown 55 fchownat 54) },
);
my ($LOAD_WORD, $JUMP_IF_EQUAL, $RETURN, $NOTIFY, $ALLOW) = (0x20, 0x15, 0x06, 0x7fc00000, 0x7fff0000);
my ($SET_MODE_FILTER, $NEW_LISTENER, $RECEIVE, $SEND, $SET_PDEATHSIG) = (1, 8, 0xc0502100, 0xc0182101, 1);
my $UNCHANGED = 0xffffffff;

sub answer_calls {
  my ($listener, %name_of) = @_;
  my %id = (uid => 0, gid => 0);
  while (1) {
    ioctl $listener, $RECEIVE, my $request = "\0" x 80 or next;
    my ($cookie, $number, $first, $second) = unpack 'Q x8 l x12 Q Q', $request;
    my ($verb, $form, $kind) = $name_of{$number} =~ /^(get|set)(\w*)([ug]id)$/;
    my $wanted = ($form ? $second : $first) & $UNCHANGED;
    # A careful program checks that it cannot become root again.
    my $error = $name_of{$number} eq 'setuid' && $id{uid} && !$wanted ? -POSIX::EPERM() : 0;
    $id{$kind} = $wanted if $verb eq 'set' && $wanted != $UNCHANGED && !$error;
    ioctl $listener, $SEND, my $response = pack 'Q q l L', $cookie, $verb eq 'get' ? $id{$kind} : 0, $error, 0;
  }
}

# Without a filter the program still starts, and only a change of user fails.
sub simulate_users {
  my %calls = %{ $SYSCALLS{ (POSIX::uname)[4] } // return };
  my ($seccomp, $prctl) = map { 0 + delete $calls{$_} } qw(seccomp prctl);
  my @rules = map { ($JUMP_IF_EQUAL, 0, 1, $_, $RETURN, 0, 0, $NOTIFY) } values %calls;
  my $filter = pack '(S C C L)*', $LOAD_WORD, 0, 0, 0, @rules, $RETURN, 0, 0, $ALLOW;
  my $program = pack 'S x![P] P', length($filter) / 8, $filter;
  my $descriptor = syscall $seccomp, $SET_MODE_FILTER, $NEW_LISTENER, $program;
  return warn "rootlab: this kernel cannot let the program change its user: $!\n" if $descriptor < 0;
  my $daemon = $$;
  return if fork // die "fork: $!";
  syscall $prctl, $SET_PDEATHSIG, POSIX::SIGKILL();
  exit if getppid != $daemon;
  open my $listener, '+<&=', $descriptor or die "seccomp: $!";
  answer_calls($listener, reverse %calls);
}

open STDIN, '<', shift or die "standard input: $!";
while ((my $setting = shift) ne '--') {
  my ($name, $value) = split /=/, $setting, 2;
  # The lab's clock is a preloaded library.
  $ENV{$name} = $name eq 'LD_PRELOAD' ? "$ENV{$name} $value" : $value;
}
simulate_users();
exec { $ARGV[0] } @ARGV or die "$ARGV[0]: $!";
