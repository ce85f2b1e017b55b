# The names that release 0.2 offered, as its help and its output gave them. A release may add names, and never removes one.
# "commands" has flags and subcommands; "list", "trace" and "rows" have the fields of JSON objects.
exports: readCapture readResults sweep writeZones
commands:
  rootlab: --version setup doctor trace zones responses rssac002 report diff vm sweep run explain experiment
    check shell list
  rootlab setup: --backend --for-tests --yes
  rootlab doctor: --backend --for-tests
  rootlab trace: --json --port
  rootlab zones: --out --scheme --addresses --root-zone --local fingerprint
  rootlab responses: --csv --scheme --server --root-zone --backend --local --jobs --out
  rootlab rssac002: --out --service --service-address --port --spec --measure --force --scheme --server
    --resolver --addresses --hints --clock --tcp --config --delay --root-zone --backend --local
  rootlab report: --scheme --server --resolver --addresses --hints --clock --tcp --config --delay --format --by
    --metric --classes --no-merge --out --capture --root --alternative --test --host --port --local
  rootlab diff: --pair --scheme --server --resolver --addresses --hints --clock --tcp --config --delay
  rootlab vm: up status ssh down
  rootlab sweep: --scheme --server --resolver --addresses --hints --clock --tcp --config --delay --repeat --wait
    --root-zone --backend --local --jobs --out --shard --dry-run
  rootlab run: --scheme --server --resolver --addresses --hints --clock --tcp --config --delay --repeat --wait
    --root-zone --backend --local --jobs --out --shard --dry-run
  rootlab explain: --scheme --server --resolver --addresses --hints --clock --tcp --config --delay --wait
    --root-zone --backend --local --repeat --jobs --out
  rootlab experiment: check-repeat priming root-cache search-list algorithm-rollover dname ksk-rollover
    large-response local-root long-run outage renumbering server-selection stale-letter validation ipv6-only
    keeps-hints last-hint-address no-root-at-start partial-glue stale-anchor file
  rootlab experiment check-repeat: --scheme --server --resolver --addresses --hints --clock --tcp --config
    --delay --repeat --wait --root-zone --backend --local --jobs --out --shard --dry-run --case
  rootlab experiment priming: --scheme --server --resolver --addresses --hints --clock --tcp --config --delay
    --repeat --wait --root-zone --backend --local --jobs --out --shard --dry-run
  rootlab experiment root-cache: --scheme --server --resolver --addresses --hints --clock --tcp --config --delay
    --repeat --wait --root-zone --backend --local --jobs --out --shard --dry-run --case --ttl --refresh
    --root-delay
  rootlab experiment algorithm-rollover: --scheme --server --resolver --addresses --hints --clock --tcp --config
    --delay --repeat --wait --root-zone --backend --local --jobs --out --shard --dry-run --case --junit
  rootlab experiment large-response: --scheme --server --resolver --addresses --hints --clock --tcp --config
    --delay --repeat --wait --root-zone --backend --local --jobs --out --shard --dry-run --case --size
    --edns-size --root-edns-size
  rootlab experiment outage: --scheme --server --resolver --addresses --hints --clock --tcp --config --delay
    --repeat --wait --root-zone --backend --local --jobs --out --shard --dry-run --case --junit --queries
    --rate
  rootlab experiment file: --scheme --server --resolver --addresses --hints --clock --tcp --config --delay
    --repeat --wait --root-zone --backend --local --jobs --out --shard --dry-run --case --junit
  rootlab check: --resolver --config --backend --local --check --strict --junit --traces --jobs --out
  rootlab shell: --scheme --server --resolver --addresses --hints --clock --tcp --config --delay --wait
    --root-zone --backend --local
  rootlab list: --json --local
list:
  schemes: id summary names zone parent signed letters algorithm kskBits zskBits ttl
  servers: id kind summary letters letter group build surveyed simulated standIn whatIf mtu mss
  resolvers: id family version origin
  experiments: id summary cases file
trace: time source sourcePort destination destinationPort name type size id ip transport response opcode rcode
  flags malformed answer authority additional edns captured fragments connection resolver peer
rows:
  algorithm-rollover: experiment case variant scheme server resolver repeat addresses hints clock tcp config
    delay status result reason asked answered validated answerMs rootQueries rootTcp primingQueries
    dnskeyQueries oldAddressQueries byLetter largestResponse anchor day tickSeconds failed firstFailureDay
    lastFailureDay dnskeySize primingSize referralSize nxdomainSize truncated tcpShare cause capture
    resolverAddresses captureLimited simulated standIn wait rootZone backend definition fingerprint rootlab
  check-repeat: experiment case scheme server resolver repeat addresses hints clock tcp config delay status
    verdict validates verdictRight trials repeatedTrials validatingTrials dnskeyFetched otherAddressTrials
    resolverRepeats resolvedTrials cause capture resolverAddresses captureLimited simulated standIn wait
    rootZone backend definition fingerprint rootlab
  dname: experiment case scheme server resolver repeat addresses hints clock tcp config delay status rightAnswer
    ad adRight dnamePassed dnameSigned dnameQuery serverCnameTtl firstCnameTtl repeatCnameTtl siblingCnameTtl
    repeatQueries siblingQueries rootQueries firstRootQueries firstRootTcp otherRootQueries cause capture
    resolverAddresses captureLimited simulated standIn wait rootZone backend definition fingerprint rootlab
  keeps-hints: experiment variant scheme server resolver repeat addresses hints clock tcp config delay status
    result reason asked answered validated answerMs rootQueries rootTcp primingQueries dnskeyQueries
    oldAddressQueries byLetter largestResponse anchor day tickSeconds cause capture resolverAddresses
    captureLimited simulated standIn wait rootZone backend definition fingerprint rootlab
  ksk-rollover: experiment case variant scheme server resolver repeat addresses hints clock tcp config delay
    status result reason asked answered validated answerMs rootQueries rootTcp primingQueries dnskeyQueries
    oldAddressQueries byLetter largestResponse anchor day tickSeconds failed firstFailureDay lastFailureDay
    dnskeyPerQuery dnskeySize signals signalled sentinelOld sentinelNew cause capture resolverAddresses
    captureLimited simulated standIn wait rootZone backend definition fingerprint rootlab
  large-response: experiment case variant scheme server resolver repeat addresses hints clock tcp config delay
    status resolved arrivedBy responseSize ednsSizes truncated fragments tcpFallback fetchMs answerMs
    askedOver arrivedOver cause capture resolverAddresses captureLimited simulated standIn wait rootZone
    backend definition fingerprint rootlab
  local-root: experiment case scheme server resolver repeat addresses hints clock tcp config delay status result
    reason feature rootQueries rootBytes copyBytes cause capture resolverAddresses captureLimited simulated
    standIn wait rootZone backend definition fingerprint rootlab variant
  long-run: experiment case variant scheme server resolver repeat addresses hints clock tcp config delay status
    result reason asked answered validated answerMs rootQueries rootTcp primingQueries dnskeyQueries
    oldAddressQueries byLetter largestResponse anchor day tickSeconds failed firstFailureDay lastFailureDay
    primingTicks firstPrimingDay primingEveryDays failedWhenPriming rootQueriesADay cause capture
    resolverAddresses captureLimited simulated standIn wait rootZone backend definition fingerprint rootlab
  outage: experiment case variant scheme server resolver repeat addresses hints clock tcp config delay status
    result reason asked answered validated answerMs rootQueries rootTcp primingQueries dnskeyQueries
    oldAddressQueries byLetter largestResponse anchor day tickSeconds answeredShare queriesPerAsk recovered
    recoverSeconds cause capture resolverAddresses captureLimited simulated standIn wait rootZone backend
    definition fingerprint rootlab
  renumbering: experiment case variant scheme server resolver repeat addresses hints clock tcp config delay
    status result reason asked answered validated answerMs rootQueries rootTcp primingQueries dnskeyQueries
    oldAddressQueries byLetter largestResponse anchor day tickSeconds failed firstFailureDay lastFailureDay
    toOld primingToOld lastOldDays lastOldUseDays toNew firstNewDays cause capture resolverAddresses
    captureLimited simulated standIn wait rootZone backend definition fingerprint rootlab
  search-list: experiment case scheme server resolver repeat addresses hints clock tcp config delay status name
    bare dotted direct dnskey validates cause capture resolverAddresses captureLimited simulated standIn wait
    rootZone backend definition fingerprint rootlab
  server-selection: experiment case variant scheme server resolver repeat addresses hints clock tcp config delay
    status result reason asked answered validated answerMs rootQueries rootTcp primingQueries dnskeyQueries
    oldAddressQueries byLetter largestResponse anchor day tickSeconds favourite lettersUsed nearestShare
    ipv6Share movedOn moveOnSeconds cause capture resolverAddresses captureLimited simulated standIn wait
    rootZone backend definition fingerprint rootlab
  stale-letter: experiment case variant scheme server resolver repeat addresses hints clock tcp config delay
    status result reason asked answered validated answerMs rootQueries rootTcp primingQueries dnskeyQueries
    oldAddressQueries byLetter largestResponse anchor day tickSeconds failed firstFailureDay lastFailureDay
    letterShare reachedLetter failedThere lateShare cause capture resolverAddresses captureLimited simulated
    standIn wait rootZone backend definition fingerprint rootlab
  validation: experiment case variant scheme server resolver repeat addresses hints clock tcp config delay
    status validates followsFlags validRcode validAd validSignatures unsignedRcode unsignedAd
    unsignedSignatures bogusRcode bogusAd bogusSignatures dsFetched dnskeyFetched looksValidating
    upstreamFlags validQueries bogusQueries bogusServerQueries cause capture resolverAddresses captureLimited
    simulated standIn wait rootZone backend definition fingerprint rootlab
  root-cache: experiment case scheme server resolver repeat addresses hints clock tcp config delay status
    rootQueries steadyQueries missingQueries upkeepQueries fetches existingMs missingMs staleSeconds followed
    failures totalRootQueries meanStaleSeconds maxStaleSeconds noticeSeconds cause capture resolverAddresses
    captureLimited simulated standIn wait rootZone backend definition fingerprint rootlab
