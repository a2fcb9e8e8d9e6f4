# TS 24.484 clauses 9 and 10: MCVideo and MCData. All of it is known at second hand, and not in full.
format: 1
requirements:
  - id: 24.484/9.2.2.6/served-valid
    level: must
    grade: I
    text: An MCVideo UE configuration that the server hands out fits the schema and keeps the constraints.
    reading: Our content model follows what one implementation serves.
  - id: 24.484/9.2.2.6/constraints
    level: must
    grade: I
    text: An MCVideo UE configuration that breaks the validation constraints is refused.
    exclusion: not-covered
    excluded: They are defined in a text that we lack, and no other source gives them.
  - id: 24.484/9.3.2.6/xui
    level: must
    grade: N
    text: An MCVideo user profile whose XUI-URI is not the user in its URI is refused with 409 and <constraint-failure>.
  - id: 24.484/9.3.2.6/name
    level: must
    grade: N
    text: An MCVideo user profile whose name does not follow the pattern with its index is refused with 409 and <constraint-failure>.
    exclusion: not-covered
    excluded: &name The pattern is defined in a text that we lack, and servers differ on the names of documents.
  - id: 24.484/9.3.2.6/phrase
    level: should
    grade: N
    text: A <constraint-failure> for an MCVideo user profile has no phrase, or the one that the clause gives.
  - id: 24.484/9.3.2.6/served-valid
    level: must
    grade: N
    text: An MCVideo user profile that the server hands out fits the schema and keeps the constraints.
  - id: 24.484/9.4.2.6/auid
    level: must
    grade: N
    text: An MCVideo service configuration sent under another AUID is refused with 409 and <constraint-failure>.
  - id: 24.484/9.4.2.6/params-missing
    level: must
    grade: N
    text: An MCVideo service configuration without <service-configuration-params> is refused with 409 and <constraint-failure>.
  - id: 24.484/9.4.2.6/parts-missing
    level: must
    grade: N
    text: An MCVideo service configuration with none of <common>, <on-network> and <off-network> is refused with 409 and <constraint-failure>.
  - id: 24.484/9.4.2.6/combination
    level: must
    grade: N
    text: Any one, two or three of the parts of an MCVideo service configuration are accepted, and a part that stands twice is refused with 409 and <constraint-failure>.
  - id: 24.484/9.4.2.6/domain-syntax
    level: must
    grade: N
    text: An MCVideo service configuration whose domain is no domain name is refused with 409 and <constraint-failure>.
  - id: 24.484/9.4.2.6/domain-unknown
    level: must
    grade: N
    text: An MCVideo service configuration whose domain is not known is refused with 409 and <constraint-failure>.
  - id: 24.484/9.4.2.6/duplicate
    level: must
    grade: N
    text: An MCVideo service configuration with a duplicate element or attribute is refused with 409 and <constraint-failure>.
  - id: 24.484/9.4.2.6/phrase
    level: should
    grade: N
    text: A <constraint-failure> for an MCVideo service configuration has no phrase, or the one that the clause gives.
  - id: 24.484/9.4.2.6/served-valid
    level: must
    grade: N
    text: An MCVideo service configuration that the server hands out fits the schema and keeps the constraints.
  - id: 24.484/10.2.2.6/constraints
    level: must
    grade: N
    text: An MCData UE configuration keeps its schema and its validation constraints.
    exclusion: not-covered
    excluded: They are defined in a text that we lack, and no other source gives them.
  - id: 24.484/10.3.2.6/xui
    level: must
    grade: N
    text: An MCData user profile whose XUI-URI is not the user in its URI is refused with 409 and <constraint-failure>.
  - id: 24.484/10.3.2.6/name
    level: must
    grade: N
    text: An MCData user profile whose name does not follow the pattern with its index is refused with 409 and <constraint-failure>.
    exclusion: not-covered
    excluded: *name
  - id: 24.484/10.3.2.6/phrase
    level: should
    grade: N
    text: A <constraint-failure> for an MCData user profile has no phrase, or the one that the clause gives.
  - id: 24.484/10.3.2.6/served-valid
    level: must
    grade: N
    text: An MCData user profile that the server hands out fits the schema and keeps the constraints.
  - id: 24.484/10.4.2.6/auid
    level: must
    grade: N
    text: An MCData service configuration sent under another AUID is refused with 409 and <constraint-failure>.
  - id: 24.484/10.4.2.6/params-missing
    level: must
    grade: N
    text: An MCData service configuration without <service-configuration-params> is refused with 409 and <constraint-failure>.
  - id: 24.484/10.4.2.6/parts-missing
    level: must
    grade: N
    text: An MCData service configuration with none of <common>, <on-network> and <off-network> is refused with 409 and <constraint-failure>.
  - id: 24.484/10.4.2.6/combination
    level: must
    grade: N
    text: Any one, two or three of the parts of an MCData service configuration are accepted, and a part that stands twice is refused with 409 and <constraint-failure>.
  - id: 24.484/10.4.2.6/domain-syntax
    level: must
    grade: N
    text: An MCData service configuration whose domain is no domain name is refused with 409 and <constraint-failure>.
  - id: 24.484/10.4.2.6/domain-unknown
    level: must
    grade: N
    text: An MCData service configuration whose domain is not known is refused with 409 and <constraint-failure>.
  - id: 24.484/10.4.2.6/duplicate
    level: must
    grade: N
    text: An MCData service configuration with a duplicate element or attribute is refused with 409 and <constraint-failure>.
  - id: 24.484/10.4.2.6/phrase
    level: should
    grade: N
    text: A <constraint-failure> for an MCData service configuration has no phrase, or the one that the clause gives.
  - id: 24.484/10.4.2.6/served-valid
    level: must
    grade: N
    text: An MCData service configuration that the server hands out fits the schema and keeps the constraints.
  - id: 24.484/10.4.2.6/file-availability
    level: must
    grade: N
    text: An <on-network> without <default-file-availability> is refused with 409 and <constraint-failure>.
  - id: 24.484/10.3/required
    level: must
    text: An MCData user profile has XUI-URI, user-profile-index, <Status>, and <Common> with an index and <UserAlias>.
    reading: One without them is neither stored nor handed out. No answer is named, so the 409 of RFC 4825 8.2.5 is due.
  - id: 24.484/10.4/domain
    level: must
    text: An MCData service configuration has a domain.
    reading: One without it is neither stored nor handed out. No answer is named, so the 409 of RFC 4825 8.2.5 is due.
