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
