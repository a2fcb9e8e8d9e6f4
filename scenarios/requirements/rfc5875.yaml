# The xcap-diff event package.
format: 1
requirements:
  - id: rfc5875/4.7/initial-state
    level: must
    text: The NOTIFY that answers a SUBSCRIBE names each subscribed document that exists, with its entity tag.
    reading: >-
      A pending or empty NOTIFY may come first, as RFC 6665 4.2.1.2 allows, if the state follows. A diff that comes by
      reference (message/external-body) passes if it can be fetched below the XCAP root, and is inconclusive if it lies
      outside.
  - id: rfc5875/4.7/notify-on-change
    level: must
    text: A change to a subscribed document brings a NOTIFY with its new entity tag.
  - id: rfc5875/4.7/unreadable-left-out
    level: must
    text: No NOTIFY tells of a resource that the subscriber may not read.
  - id: rfc5875/4.1/components
    level: must
    text: An element or attribute can be subscribed to, and is reported at first and when it changes.
  - id: rfc5875/4.1/collection
    level: must
    text: An entry that ends in a slash stands for the readable documents in that folder.
    reading: A 403 warns, since a server decides who may subscribe to what.
  - id: rfc5875/4.1/subcollections
    level: must
    text: A collection takes in the folders below it, at any depth.
    reading: A 403 passes where the collection also holds what the subscriber may not read (TS 24.484 6.3.13.3.2.2 d).
  - id: rfc5875/4.3/mode-accepted
    level: must
    text: A SUBSCRIBE is served whichever of the three diff-processing modes it names, if need be in a simpler one.
  - id: rfc5875/4.3/default-mode
    level: must
    text: Without diff-processing, no NOTIFY holds a patch.
  - id: rfc5875/4.3/patching-modes
    level: should
    text: A notifier that is asked for xcap-patching or aggregate sends patches.
    reading: >-
      It is judged on the write of an element, since a whole new document may be too large for a patch. A simpler mode
      than was asked for warns at most.
  - id: rfc5875/4.3/unknown-mode
    level: may
    text: A SUBSCRIBE with an unknown diff-processing value is served.
    reading: The grammar allows any token and no rule names an outcome, so the answer is only recorded.
  - id: rfc5875/4.4/new-list
    level: must
    text: The list in a refresh replaces the one before.
  - id: rfc5875/4.4/kept-list
    level: must
    text: A refresh without a body leaves the list as it was.
    reading: >-
      Only the initial SUBSCRIBE needs a list, and 4.7 has every refresh bring the full state. So a 2xx after which the list is
      forgotten fails. A refusal warns.
  - id: rfc5875/4.7/existing-only
    level: must
    text: A subscribed document that does not exist is not reported with a new entity tag.
  - id: rfc5875/4.7/no-false-change
    level: must
    text: A refused write, or one to a document outside the list, is not reported as a change.
    reading: A NOTIFY that repeats the entity tag from before only warns.
  - id: rfc5875/4.4/default-accept
    level: must
    text: A SUBSCRIBE without Accept is served with application/xcap-diff+xml.
  - id: rfc5875/4.4/unknown-content
    level: must
    text: Unknown elements and attributes in the resource list are ignored.
  - id: rfc5875/4.5/default-duration
    level: must
    text: A SUBSCRIBE without Expires asks for 3600 seconds, and gets no more.
  - id: rfc5875/4.6/same-sel
    level: must
    text: Outside collections, a sel repeats the uri of its entry octet for octet.
    reading: We subscribe with relative URIs, since RFC 5874 3 allows no other sel.
  - id: rfc5875/4.6/selector-prefixes
    level: must
    text: The prefixes in a subscribed node selector are resolved by the query of its URI, as in XCAP.
  - id: rfc5875/4.7/no-overlap
    level: should
    text: A resource that several entries cover is reported once.
  - id: rfc5875/4.7/missing-resource
    level: must
    text: A subscription to a resource that does not exist is accepted, and its creation is reported.
  - id: rfc5875/4.7/new-in-collection
    level: must
    text: A document that is created in a subscribed collection is reported.
  - id: rfc5875/4.7/mode-ceiling
    level: must
    text: A notifier never uses a more complex mode than the latest SUBSCRIBE asked for.
    reading: >-
      Under xcap-patching, one patch across several writes is aggregation and fails. An entry without a patch may skip versions,
      since falling back to no-patching is allowed at any time.
  - id: rfc5875/4.7/time-order
    level: must
    text: Changes are reported in the order in which they happened, within a NOTIFY too.
  - id: rfc5875/4.7/patching-resumes
    level: must
    text: A notifier that had to suspend xcap-patching takes it up again.
    exclusion: not-observable
    excluded: A notifier may fall back at any time and for any length of time, so no observation from outside shows a breach.
  - id: rfc5875/4.7/component-removal
    level: must
    text: When a reported element or attribute goes, with its parent too, a NOTIFY says that it no longer exists.
    reading: The attribute is named exists, as in the schema. Both false and 0 pass.
  - id: rfc5875/4.7/component-latest
    level: must
    text: A NOTIFY tells only the latest state of an element or attribute.
  - id: rfc5875/4.7/refresh-state
    level: must
    text: A refresh without a condition brings the full state again.
  - id: rfc5875/4.7/unmatched-condition
    level: must
    text: A refresh whose Suppress-If-Match names no state that the notifier knows brings the full state.
  - id: rfc5875/4.7/conditional-refresh
    level: should
    text: A refresh with a matching Suppress-If-Match brings no state, whatever the order of its list.
    exclusion: not-covered
    excluded: The tags and the answers are defined in RFC 5839, which is not among our sources.
  - id: rfc5875/4.7/one-in-flight
    level: must
    text: No new NOTIFY is sent in a dialog until the one before has its 200.
  - id: rfc5875/4.7/timeout-removes
    level: must
    text: A subscription is removed when its NOTIFY times out.
  - id: rfc5875/4.10/rate
    level: should
    text: A subscription gets at most one NOTIFY in five seconds.
    reading: >-
      Only NOTIFYs of changes count, without their retransmissions. A gap of three seconds passes, since two copies of
      the earlier one may have been lost. So a throttle of four seconds, not five, goes unnoticed.
  - id: rfc5875/7/authentication
    level: must
    text: A subscriber is authenticated by SIP's own means, and mapped to one XCAP user.
    exclusion: no-duty
    excluded: TS 24.484 6.3.13.3 replaces this with access tokens and asserted identities, which are checked under that clause.
  - id: rfc5875/7/integrity
    level: must
    text: Notifications have integrity protection, and should be encrypted, by S/MIME or TLS.
    exclusion: no-duty
    excluded: TS 24.484 6.3.13 has its own protection of bodies, and the hops of the SIP core belong to the deployment.
