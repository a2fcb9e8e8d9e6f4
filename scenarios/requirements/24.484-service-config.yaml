# TS 24.484 clause 8.4.2: the MCPTT service configuration document.
format: 1
requirements:
  - id: 24.484/8.4.2.1/domain
    level: must
    text: A service configuration has a domain attribute.
    reading: &structure The clause names no answer for a document that lacks this, so any 409 passes.
  - id: 24.484/8.4.2.1/timers-and-counters
    level: must
    text: An <on-network> has <fc-timers-counters>, with each of its timers and counters.
    reading: >-
      The clause names no answer for a document that lacks this, so any 409 passes. Whether T25, T26, T27 and C27 are
      due depends on the target's edition.
  - id: 24.484/8.4.2.1/resource-priorities
    level: must
    text: An <on-network> has an emergency, an imminent peril and a normal resource priority, each with a namespace and a level.
    reading: *structure
  - id: 24.484/8.4.2.1/optional-elements
    level: must
    text: A document is accepted without any one of the elements that it "may" contain.
    reading: >-
      The choice is the document's, not the server's. The server may fill in a default. The schema's
      <num-levels-priority-hierarchy> stands for the clause's <num-levels-hierarchy>.
  - id: 24.484/8.4.2.1/extensions
    level: must
    text: Functional aliases and the limits on authorisations and forwardings are accepted in the <anyExt> of <on-network>.
    reading: A server of an earlier release ignores them as unknown, so they may be gone when the document is read back.
  - id: 24.484/8.4.2.6/auid
    level: must
    text: A service configuration sent under another AUID is refused with 409 and <constraint-failure>.
    reading: RFC 4825 asks for 404 or 415 here, so those warn. A 2xx fails.
  - id: 24.484/8.4.2.6/schema
    level: must
    text: Only documents that fit the schema of the server's edition are stored, and such documents are accepted.
    reading: The clause names no answer for a schema breach, so any 409 passes.
  - id: 24.484/8.4.2.6/params-missing
    level: must
    text: A document without <service-configuration-params> is refused with 409 and <constraint-failure>.
  - id: 24.484/8.4.2.6/parts-missing
    level: must
    text: A document with none of <common>, <on-network> and <off-network> is refused with 409 and <constraint-failure>.
  - id: 24.484/8.4.2.6/combination
    level: must
    text: The seven combinations of one <common>, <on-network> and <off-network> are accepted, and any other is refused.
    reading: A part that stands twice is also a duplicate, so the phrase of either rule passes.
  - id: 24.484/8.4.2.6/domain-syntax
    level: must
    text: A domain attribute that is no domain name is refused with 409 and <constraint-failure>.
  - id: 24.484/8.4.2.6/domain-unknown
    level: must
    text: A domain that the server does not know is refused with 409 and <constraint-failure>.
    reading: We send a name under the reserved top-level domain "invalid".
  - id: 24.484/8.4.2.6/alias-length
    level: must
    text: A minimum alias length from 0 to 255 is accepted, and a greater one is refused with 409 and <constraint-failure>.
  - id: 24.484/8.4.2.6/semantic-value
    level: must
    text: An alias length, hierarchy level or queue depth that makes no sense is refused with 409 and <constraint-failure>.
    reading: &schema-first >-
      The value breaks the schema too, and RFC 4825 8.2.5 checks the schema first, so <schema-validation-error> warns.
  - id: 24.484/8.4.2.6/off-network-duration-ignored
    level: must
    text: An off-network <max-duration-without-floor-control> is ignored, so it is no reason to refuse a document.
    reading: The element may be gone when the document is read back.
  - id: 24.484/8.4.2.6/prose-priority
    level: must
    text: ProSe per-packet priorities from 1 to 8 are accepted, and others are refused with 409 and <constraint-failure>.
    reading: No number is both below 1 and above 8, so we read the clause's "and" as "or".
  - id: 24.484/8.4.2.6/priority-namespace
    level: must
    text: A resource priority in another namespace than mcpttp or mcpttq is refused.
    reading: &unnamed-409 >-
      The clause names no answer. We require 409, as RFC 4825 8.2.5 does for any constraint, and do not score the phrase.
  - id: 24.484/8.4.2.6/priority-level
    level: must
    text: A resource priority whose level is not one of 0 to 15 is refused.
    reading: *unnamed-409
  - id: 24.484/8.4.2.6/priority-order
    level: must
    text: The emergency level is at least the imminent peril level, which is at least the normal level.
    reading: Levels compare as integers, 15 is the highest, and equal is fine. Order across the two namespaces is not scored.
  - id: 24.484/8.4.2.6/duration-format
    level: must
    text: A duration of the form PT<n>S is accepted, and another form is refused with 409 and <constraint-failure>.
    reading: >-
      The clause gives PT<h>H<m>M<n>S in one sentence and PT<n>S in the next. PT13S and PT0.3S must be accepted; P1D,
      PT5M and 13 must be refused; PT1H2M3S may go either way. It is therefore not sent.
  - id: 24.484/8.4.2.6/duration-value
    level: must
    text: A duration whose seconds are no valid number is refused with 409 and <constraint-failure>.
    reading: >-
      The value breaks the schema too, and RFC 4825 8.2.5 checks the schema first, so <schema-validation-error> warns.
      For PTxS and PT-5S, the phrase for an invalid value passes, and so does that for an invalid format.
  - id: 24.484/8.4.2.6/unknown-ignored
    level: must
    text: Unknown elements and attributes are ignored, so they are no reason to refuse a document.
    reading: >-
      They must be accepted where the schema has room: another namespace, <anyExt>, any attribute. An unknown element of the
      document's own namespace elsewhere may go either way. Ignored content may be gone when the document is read back.
  - id: 24.484/8.4.2.6/duplicate
    level: must
    text: A duplicate element or attribute is refused with 409 and <constraint-failure>.
    reading: <schema-validation-error> warns. A duplicate attribute is not well-formed XML either, so there <not-well-formed> passes.
  - id: 24.484/8.4.2.6/pqi-range
    level: must
    grade: N
    text: In edition 19.6.0, a default PQI outside 21-26, 55-61 and 90-93 is refused with 409 and <constraint-failure>.
  - id: 24.484/8.4.2.6/phrase
    level: should
    text: A <constraint-failure> that has a phrase uses the wording that the clause gives for the rule.
    reading: A report without a phrase passes. Other wording warns.
  - id: 24.484/8.4.2.6/served-valid
    level: must
    text: A service configuration that the server hands out fits the schema and keeps the constraints.
  - id: 24.484/8.4.2.6/served-resource-priority
    level: must
    text: In a service configuration that the server hands out, each resource priority has a bare namespace and a bare level.
    reading: >-
      The example of Annex A.2.3 puts "mcpttq.12", quotes and all, in both fields, which breaks this clause. It is a
      requirement of its own so that a vendor who followed the example can waive it alone.
  - id: 24.484/8.4.2.6/protection-defaults
    level: must
    text: Each of the four protection flags counts as true where the document gives it no value.
    exclusion: no-duty
    excluded: The MCPTT server and client apply the default. A CMS shows nothing of it.
  - id: 24.484/8.4.2.7/hierarchy-default
    level: must
    text: Without <num-levels-priority-hierarchy>, the lowest number of levels that the schema allows applies.
    exclusion: no-duty
    excluded: &floor-control It binds floor control and the media plane, which read the document. A CMS shows nothing of it.
  - id: 24.484/8.4.2.7/floor-timers
    level: must
    text: The floor control server forwards media, waits and repeats its messages as the timers and counters say.
    exclusion: no-duty
    excluded: *floor-control
  - id: 24.484/8.4.2.7/subchannel-release
    level: must
    text: An MBMS or MBS subchannel is released after the silence that T15 or T25 allows.
    exclusion: no-duty
    excluded: *floor-control
  - id: 24.484/8.4.2.7/override
    level: must
    text: The priority hierarchy decides who may override a transmission.
    exclusion: no-duty
    excluded: *floor-control
