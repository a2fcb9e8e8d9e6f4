# The XCAP diff format.
format: 1
requirements:
  - id: rfc5874/3/well-formed
    level: must
    text: A diff is a well-formed UTF-8 document with the root <xcap-diff>, and each entry has a sel.
  - id: rfc5874/3/xcap-root
    level: must
    text: A diff names the XCAP root in its xcap-root attribute.
    reading: >-
      The NOTIFY of TS 24.484 Annex A.2.3 lacks it, so it is a requirement of its own that a vendor can waive alone. A root
      other than the target's warns, since one server can have several names. Either way we go on with the target's root.
  - id: rfc5874/3/sel-resolves
    level: must
    text: The sel of a <document>, taken relative to the XCAP root, is a URI at which the document can be retrieved.
  - id: rfc5874/3/etag-matches
    level: must
    text: The new-etag of a <document> is the entity tag that a GET of it gives.
    reading: Quotes are stripped on both sides.
  - id: rfc5874/3/initial-etags
    level: should
    text: The first report of a document carries new-etag alone.
    reading: An equal previous-etag, as in TS 24.484 Annex A.2.3, passes too. A different one warns.
  - id: rfc5874/6/etag-chain
    level: must
    text: Each previous-etag is the new-etag that was last reported for that document.
    reading: Without a change that has a previous-etag there is no chain to see, and the check is inconclusive.
  - id: rfc5874/3/schema-valid
    level: should
    text: A diff is valid against the schema of the format.
    reading: We check the children of each <document>, and that <body-not-changed> stands alone.
  - id: rfc5874/3/relative-sel
    level: must
    text: Each sel is a relative path, with the XCAP root as its base.
  - id: rfc5874/3/etag-forms
    level: must
    text: A <document> has at least one entity tag, and both if it holds a patch.
  - id: rfc5874/3/change-etags
    level: must
    text: The report of a changed document has previous-etag too, since new-etag alone stands for a first report.
  - id: rfc5874/3/removal
    level: must
    text: A deleted document is reported with previous-etag alone.
  - id: rfc5874/3/body-not-changed
    level: may
    text: A new entity tag for the same content is reported with both tags, with or without <body-not-changed>.
    exclusion: not-observable
    excluded: >-
      A server need not give the same content a new tag, so this cannot be provoked. Where <body-not-changed> does appear, it is
      judged as an empty patch.
  - id: rfc5874/3/patch-applies
    level: must
    text: The patches for a document, applied in their order, turn the version of previous-etag into that of new-etag.
    reading: >-
      Both versions come from a GET by the subscriber, and are compared as canonical XML with comments. In a patch, id()
      knows xml:id alone, and a visit to over 20 million nodes is inconclusive.
  - id: rfc5874/3/element-content
    level: must
    text: An <element> holds the selected element as it is in the document, or else no child node at all.
    reading: An empty <element> always passes, since RFC 5875 4.7 lets a notifier withhold the content.
  - id: rfc5874/3/element-namespaces
    level: must
    text: The content of an <element> keeps its prefixes, and the diff declares every namespace that it needs.
  - id: rfc5874/3/attribute-value
    level: must
    text: The text of an <attribute> is the value of the selected attribute, without quotes.
  - id: rfc5874/6/latest-version
    level: must
    text: A notifier may skip versions, but its reports end at the current one.
  - id: rfc5874/6/encrypted-transport
    level: should
    text: Diffs travel encrypted.
    exclusion: no-duty
    excluded: TS 24.484 6.3.13 has its own confidentiality protection, and the hops of the SIP core belong to the deployment.
