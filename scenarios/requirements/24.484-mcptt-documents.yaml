# TS 24.484 clauses 7.2, 8.2 and 8.3. The constraints are known at second hand, and not in full.
format: 1
requirements:
  - id: 24.484/7.2.2.6/user-id-syntax
    level: must
    grade: N
    text: A default user profile whose User-ID is no URI is refused with 409 and <constraint-failure>.
  - id: 24.484/7.2.2.6/default-profile
    level: must
    grade: N
    text: A default user profile that names a user or an index with no profile is refused with 409 and <constraint-failure>.
    reading: >-
      The phrase is not known, and not scored. Our sample names profile 1 of its user, which must exist on a server that
      checks this.
  - id: 24.484/7.2.2.6/mutual-authentication
    level: must
    grade: N
    text: Mutual authentication with neither or both of <x509> and <key> is refused with 409 and <constraint-failure>.
    reading: &no-phrase The phrase is not known, and not scored.
  - id: 24.484/7.2.2.6/phrase
    level: should
    grade: N
    text: A <constraint-failure> for a UE initial configuration has no phrase, or the one that the clause gives.
  - id: 24.484/7.2.2.6/served-valid
    level: must
    grade: N
    text: A UE initial configuration that the server hands out fits the schema and keeps the constraints.
    reading: &releases We know the schemas of Releases 13 and 19 only. Another may allow more, so a breach only warns.
  - id: 24.484/8.2.2.6/n10-range
    level: must
    grade: N
    text: From 1 to 4 simultaneous private calls are accepted, and another number is refused with 409 and <constraint-failure>.
    reading: *no-phrase
  - id: 24.484/8.2.2.6/n4-n5-range
    level: must
    grade: N
    text: One simultaneous group call or transmission is accepted, and none is refused with 409 and <constraint-failure>.
    reading: *no-phrase
  - id: 24.484/8.2.2.6/hierarchy-range
    level: must
    grade: N
    text: A group priority from 0 to 7 is accepted, and another is refused with 409 and <constraint-failure>.
    reading: *no-phrase
  - id: 24.484/8.2.2.6/served-valid
    level: must
    grade: N
    text: An MCPTT UE configuration that the server hands out fits the schema and keeps the constraints.
    reading: *releases
  - id: 24.484/8.3.2.6/xui
    level: must
    grade: N
    text: An MCPTT user profile whose XUI-URI is not the user in its URI is refused with 409 and <constraint-failure>.
  - id: 24.484/8.3.2.6/name
    level: must
    grade: N
    text: An MCPTT user profile whose name does not follow the pattern with its index is refused with 409 and <constraint-failure>.
    exclusion: not-covered
    excluded: &name The pattern is defined in a text that we lack, and servers differ on the names of documents.
  - id: 24.484/8.3.2.6/pre-selected
    level: must
    grade: N
    text: A second profile of one user with <Pre-selected-indication> is refused with 409 and <constraint-failure>.
    reading: *no-phrase
  - id: 24.484/8.3.2.6/priority-range
    level: must
    grade: N
    text: A group call or presentation priority from 0 to 255 is accepted, and another is refused with 409 and <constraint-failure>.
  - id: 24.484/8.3.2.6/discovery-group-id
    level: must
    grade: N
    text: A <DiscoveryGroupID> that is not 3 octets long is refused with 409 and <constraint-failure>.
  - id: 24.484/8.3.2.6/user-info-id
    level: must
    grade: N
    text: A <User-Info-ID> that is not 6 octets long is refused with 409 and <constraint-failure>.
  - id: 24.484/8.3.2.6/phrase
    level: should
    grade: N
    text: A <constraint-failure> for an MCPTT user profile has no phrase, or the one that the clause gives.
  - id: 24.484/8.3.2.6/served-valid
    level: must
    grade: N
    text: An MCPTT user profile that the server hands out fits the schema and keeps the constraints.
    reading: *releases
